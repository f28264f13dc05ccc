// The report's map and tables. Users' text goes into the page only as textContent.
"use strict";

/** @typedef {{label: string, colour: string, emphasis: number}} Shade */
/** @typedef {{name: string, shades: Shade[], shade: number[], values: (number|null)[], shapes: number[][]}} Layer */

const data = JSON.parse(document.getElementById("data").textContent);
const crs = L.extend({}, L.CRS.Simple, { distance: (a, b) => data.step * L.CRS.Simple.distance(a, b) });
const map = L.map("map", { crs, preferCanvas: true, minZoom: -12, maxZoom: 2, zoomSnap: 0.25, attributionControl: false });

/** @returns {L.LatLng} */
function place(/** @type {number} */ x, /** @type {number} */ y) {
  return L.latLng((y - data.origin[1]) / data.step, (x - data.origin[0]) / data.step);
}

/** @returns {L.LatLng[][]} */
function unpack(/** @type {number[][]} */ shapes) {
  let x = 0;
  let y = 0;
  return shapes.map((steps) => {
    const line = [];
    for (let at = 0; at < steps.length; at += 2) line.push(L.latLng((y += steps[at + 1]), (x += steps[at])));
    return line;
  });
}

/** @returns {HTMLElement} */
function element(/** @type {string} */ tag, /** @type {(string|Node)[]} */ ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function showDetails(/** @type {L.LatLng} */ where, /** @type {string[][]} */ facts) {
  const lines = facts.filter((fact) => fact[1] !== "").map((fact) => element("div", element("b", fact[0] + ": "), fact[1]));
  if (lines.length > 0) L.popup().setLatLng(where).setContent(element("div", ...lines)).openOn(map);
}

/** In batches, because a canvas is slow to stroke one vast path. */
function addLines(/** @type {L.LayerGroup|L.Map} */ group, /** @type {L.LatLng[][]} */ lines, /** @type {string} */ color, /** @type {number} */ weight) {
  for (let first = 0; first < lines.length; first += 200) {
    L.polyline(lines.slice(first, first + 200), { color, weight, interactive: false }).addTo(group);
  }
}

/** Drawn when first shown. */
function makeLayer(/** @type {Layer} */ layer) {
  const shown = { ...layer, group: L.layerGroup(), lines: /** @type {L.LatLng[][]} */ ([]) };
  shown.group.once("add", () => {
    shown.lines = unpack(layer.shapes);
    for (const shade of [...layer.shades].sort((a, b) => a.emphasis - b.emphasis)) {
      const own = shown.lines.filter((_, at) => layer.shades[layer.shade[at]] === shade);
      addLines(shown.group, own.filter((line) => line.length > 1), shade.colour, 1.5 + 3.5 * shade.emphasis);
      const style = { radius: 2 + 3 * shade.emphasis, stroke: false, fillColor: shade.colour, fillOpacity: 0.8, interactive: false };
      for (const line of own) if (line.length === 1) L.circleMarker(line[0], style).addTo(shown.group);
    }
  });
  return shown;
}

/** @returns {number} The line within `reach` that is nearest, or -1. */
function nearest(/** @type {L.LatLng[][]} */ lines, /** @type {L.LatLng} */ where, /** @type {number} */ reach) {
  const point = (/** @type {L.LatLng} */ at) => L.point(at.lng, at.lat);
  let best = -1;
  lines.forEach((line, index) => {
    line.forEach((end, at) => {
      const gap = L.LineUtil.pointToSegmentDistance(point(where), point(line[Math.max(0, at - 1)]), point(end));
      if (gap < reach) [reach, best] = [gap, index];
    });
  });
  return best;
}

const view = data.view.map(([x, y]) => place(x, y));
map.fitBounds(view, { paddingBottomRight: [map.getSize().x > 600 ? 200 : 0, 0] });
addLines(map, unpack(data.roads), "#c4c4c4", 1);
if (data.metres) L.control.scale({ imperial: false }).addTo(map);
const layers = data.layers.map(makeLayer);
const legend = L.control({ position: "bottomright" });
const key = element("div");
key.className = "legend";
legend.onAdd = () => key;
legend.addTo(map);

function updateLegend() {
  key.replaceChildren();
  for (const layer of layers.filter((one) => map.hasLayer(one.group))) {
    key.append(element("b", layer.name));
    for (const shade of layer.shades) {
      const swatch = element("i");
      swatch.style.background = shade.colour;
      key.append(element("div", swatch, shade.label));
    }
  }
}

// Leaflet takes the names of layers as HTML.
const choices = Object.fromEntries(layers.map((layer) => [element("span", layer.name).innerHTML, layer.group]));
L.control.layers(null, choices, { collapsed: false }).addTo(map);
if (layers.length > 0) layers[0].group.addTo(map);
updateLegend();
map.on("overlayadd overlayremove", updateLegend);
map.on("click", ({ latlng }) => {
  const facts = layers.filter((layer) => map.hasLayer(layer.group)).flatMap((layer) => {
    const at = nearest(layer.lines, latlng, 10 / map.options.crs.scale(map.getZoom()));
    if (at < 0) return [];
    if (layer.name === "Events") return data.details.map(([name, cells]) => [name, cells[at]]);
    return [[layer.name, String(layer.values[at] ?? layer.shades[layer.shade[at]].label)]];
  });
  showDetails(latlng, facts);
});
window.addEventListener("beforeprint", () => map.invalidateSize({ animate: false }));

function sortBy(/** @type {HTMLTableCellElement} */ heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const body = heading.closest("table").tBodies[0];
  body.append(...[...body.rows].sort((one, other) => {
    const [a, b] = [one, other].map((row) => row.cells[heading.cellIndex]);
    return sign * (a.dataset.value - b.dataset.value || a.textContent.localeCompare(b.textContent));
  }));
}

for (const table of document.querySelectorAll("table.sortable")) {
  const headings = [...table.tHead.rows[0].cells];
  for (const heading of headings) heading.addEventListener("click", () => sortBy(heading));
  for (const row of table.querySelectorAll("tr[data-x]")) {
    const where = place(Number(row.dataset.x), Number(row.dataset.y));
    const describe = () => showDetails(where, headings.map((heading, at) => [heading.textContent, row.cells[at].textContent]));
    const visit = () => {
      const reach = data.metres ? 300 / data.step : (view[1].lng - view[0].lng) / 10;
      map.fitBounds([[where.lat - reach, where.lng - reach], [where.lat + reach, where.lng + reach]], { animate: false });
      map.getContainer().scrollIntoView();
      describe();
    };
    row.addEventListener("click", visit);
    row.addEventListener("keydown", (event) => event.key === "Enter" && visit());
    if (headings[0].textContent !== "rank" || row.sectionRowIndex >= 10) continue;
    const icon = L.divIcon({ className: "number-marker", html: element("span", row.cells[0].textContent), iconSize: [20, 20], iconAnchor: [-3, 23] });
    L.marker(where, { icon }).on("click", describe).addTo(map);
  }
}
