// Counts as bars, each with its number.
import { partsOf, unknown, valuesOf } from "./accidents";
import type { Facet } from "./data";
import { make, valueText } from "./dom";

const mostRows = 7;

/** Times run across; kinds run down, the commonest first. `cells` is by level, and null if withheld. */
export function barChart(facet: Facet, cells: (number | null)[]): HTMLElement {
  const counts = cells.map((cell) => cell ?? 0);
  const hasWithheld = cells.includes(null);
  const totals = new Map(valuesOf(facet).map((value) => [value, 0]));
  facet.levels.forEach((level, at) => {
    for (const part of at > 0 ? partsOf(facet, level) : []) totals.set(part, (totals.get(part) ?? 0) + counts[at]);
  });
  let bars = [...totals];
  const notes = [
    facet.note,
    counts[0] > 0 ? `${unknown}: ${valueText(counts[0])}` : "",
    hasWithheld ? "small counts withheld" : "",
  ].filter(Boolean);
  if (facet.role === "mark") {
    bars = bars.filter(([, count]) => count > 0).sort((a, b) => b[1] - a[1]);
    const rare = bars.length > mostRows ? bars.splice(mostRows - 1) : [];
    if (rare.length > 0) bars.push([`${rare.length} others`, rare.reduce((sum, [, count]) => sum + count, 0)]);
  }
  const isTime = facet.role !== "mark" && facet.role !== "severity";
  const most = Math.max(1, ...bars.map(([, count]) => count));
  const items = bars.map(([label, count]) => {
    const bar = make("i", facet.role === "severity" ? { "data-severity": label } : {});
    bar.style.setProperty("--share", String(count / most));
    const name = make(
      "span",
      { title: label },
      facet.role === "year" && bars.length > 8 ? `’${label.slice(2)}` : label,
    );
    return make(
      "li",
      { "data-level": label, class: count === 0 ? "none" : "" },
      name,
      bar,
      make("b", {}, hasWithheld && count === 0 ? "" : valueText(count)),
    );
  });
  const caption = make("figcaption", {}, facet.label, make("small", {}, notes.join("; ")));
  return make(
    "figure",
    { class: `bars ${isTime ? "across" : "down"} ${facet.role}`, "data-facet": facet.key },
    caption,
    make("ul", {}, ...items),
  );
}
