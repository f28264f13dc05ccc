import type { View } from "./lines";

/** Sizes a canvas for a view, with so many dots to a pixel, and clears it. */
export function penFor(canvas: HTMLCanvasElement, view: View, density: number): CanvasRenderingContext2D {
  canvas.width = Math.round(view.width * density);
  canvas.height = Math.round(view.height * density);
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  pen.scale(density, density);
  return pen;
}
