// Words on a map, none over another.
import type { Lines, View } from "./lines";

const cell = 8;
export const fontFamily = "system-ui, sans-serif";

/** The parts of a canvas that are taken. */
export class Room {
  private readonly taken = new Set<number>();

  take(x: number, y: number, half: number): void {
    for (const one of this.cellsOf(x, y, x, y, half)) this.taken.add(one);
  }

  /** Takes the band from one point to another, if it is free. */
  claim(ax: number, ay: number, bx: number, by: number, half: number): boolean {
    const cells = this.cellsOf(ax, ay, bx, by, half);
    if (cells.some((one) => this.taken.has(one))) return false;
    for (const one of cells) this.taken.add(one);
    return true;
  }

  private cellsOf(ax: number, ay: number, bx: number, by: number, half: number): number[] {
    const steps = Math.max(1, Math.ceil(Math.hypot(bx - ax, by - ay) / cell));
    const cells: number[] = [];
    for (let step = 0; step <= steps; ++step) {
      const [x, y] = [ax + ((bx - ax) * step) / steps, ay + ((by - ay) * step) / steps];
      for (let column = Math.floor((x - half) / cell); column <= (x + half) / cell; ++column) {
        for (let row = Math.floor((y - half) / cell); row <= (y + half) / cell; ++row) cells.push(column * 65536 + row);
      }
    }
    return cells;
  }
}

const spacing = 8;

/** Points along a line at even distances on the canvas; null where it is outside. */
function beads(lines: Lines, line: number, view: View): ([number, number] | null)[] {
  const found: ([number, number] | null)[] = [];
  let ahead = 0;
  for (let at = lines.starts[line] + 2; at < lines.starts[line + 1]; at += 2) {
    const [ax, ay] = [view.x(lines.points[at - 2]), view.y(lines.points[at - 1])];
    const [bx, by] = [view.x(lines.points[at]), view.y(lines.points[at + 1])];
    if (
      Math.max(ax, bx) < 0 ||
      Math.max(ay, by) < 0 ||
      Math.min(ax, bx) > view.width ||
      Math.min(ay, by) > view.height
    ) {
      found.push(null);
      continue;
    }
    const length = Math.hypot(bx - ax, by - ay);
    for (; ahead < length; ahead += spacing) {
      const [x, y] = [ax + ((bx - ax) * ahead) / length, ay + ((by - ay) * ahead) / length];
      found.push(x > 6 && y > 6 && x < view.width - 6 && y < view.height - 6 ? [x, y] : null);
    }
    ahead -= length;
  }
  return found;
}

/** Writes each name along a straight part of its line, the earlier lines first. */
export function paintNames(
  pen: CanvasRenderingContext2D,
  view: View,
  room: Room,
  lines: Lines,
  named: [number, string][],
): void {
  const written = new Map<string, [number, number][]>();
  Object.assign(pen, { font: `11px ${fontFamily}`, textAlign: "center", textBaseline: "middle", lineWidth: 3 });
  Object.assign(pen, { strokeStyle: "#ffffffe6", fillStyle: "#3a3f44" });
  for (const [line, whole] of named) {
    const name = whole.length > 40 ? `${whole.slice(0, 39)}…` : whole;
    const span = Math.ceil(pen.measureText(name).width / spacing);
    const points = beads(lines, line, view);
    const others = written.get(name) ?? [];
    written.set(name, others);
    const last = points.length - span - 1;
    for (let turn = 0; turn <= last; turn += 2) {
      const first = (turn + (last >> 1)) % (last + 1);
      const [a, b] = [points[first], points[first + span]];
      if (!a || !b || Math.abs(Math.hypot(b[0] - a[0], b[1] - a[1]) / (span * spacing) - 1) > 0.04) continue;
      const [x, y] = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
      if (others.some((other) => Math.hypot(other[0] - x, other[1] - y) < 320) || !room.claim(...a, ...b, 7)) continue;
      others.push([x, y]);
      pen.save();
      pen.translate(x, y);
      pen.rotate(Math.atan((b[1] - a[1]) / (b[0] - a[0])));
      pen.strokeText(name, 0, 0);
      pen.fillText(name, 0, 0);
      pen.restore();
    }
  }
}
