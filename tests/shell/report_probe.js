// Uses the report as a reader would, and leaves what it saw on the body, for plot.bats.
const seen = {};
const zoomBefore = map.getZoom();
const firstRow = document.querySelector("tr[data-x]");
firstRow.click();
seen.zoomed = map.getZoom() > zoomBefore;
seen.centred = crs.distance(map.getCenter(), place(+firstRow.dataset.x, +firstRow.dataset.y)) < 5;
seen.popup = document.querySelector(".leaflet-popup-content").textContent;

const siteTable = firstRow.closest("table");
siteTable.tHead.rows[0].cells[3].click();
const counts = [...siteTable.tBodies[0].rows].map((row) => +row.cells[3].dataset.value);
seen.sorted = counts.every((count, at) => at === 0 || count >= counts[at - 1]) && counts[0] < counts.at(-1);

for (const box of document.querySelectorAll(".leaflet-control-layers input:not(:checked)")) box.click();
map.fire("click", { latlng: layers.find((layer) => layer.name === "Events").lines[0][0] });

setTimeout(() => {
  seen.event = document.querySelector(".leaflet-popup-content").textContent;
  seen.faults = faults;
  seen.requests = performance.getEntriesByType("resource").length;
  seen.hacked = "hacked" in window || document.images.length > 0;
  seen.sections = document.querySelectorAll("body > section").length;
  seen.text = document.querySelector("body > section:last-of-type pre").textContent;
  document.body.dataset.probe = btoa(String.fromCharCode(...new TextEncoder().encode(JSON.stringify(seen))));
}, 1000);
