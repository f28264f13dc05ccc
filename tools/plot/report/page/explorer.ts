// The map beside a list, or else the sheets of some places.
import type { Accidents } from "./accidents";
import type { Atlas } from "./atlas";
import { accidentColumns, placeColumns } from "./columns";
import { button, byId, chooser, countOf, labelled, make, valueText } from "./dom";
import { Filters } from "./filters";
import { MainMap } from "./map";
import type { Places } from "./places";
import { Sheets } from "./sheet";
import { change, linkTo, note, setting } from "./state";
import { glossary, Table } from "./table";
import { accidentTheme, foundAccidents, layerTheme, placeTheme } from "./themes";

const ofAccidents = ".accidents";

export class Explorer {
  private readonly filters: Filters;
  private readonly map: MainMap;
  private readonly sheets: Sheets;
  private readonly choice: HTMLSelectElement;
  private readonly only = make("input", { type: "checkbox", name: "only" });
  private readonly onlyLabel = make("label", { class: "check" }, this.only, "Findings only");
  /** The sheets last shown, so that focus moves only when they change. */
  private opened = "";

  constructor(
    private readonly atlas: Atlas,
    private readonly accidents: Accidents,
    private readonly lists: Places[],
  ) {
    const singles = accidents.count > 0 ? [accidentTheme(accidents, atlas)] : [];
    const listed = [...lists.map(placeTheme), ...singles];
    this.filters = new Filters(accidents, () => this.goToMatches());
    this.map = new MainMap(atlas, [...listed, ...atlas.data.layers.map(layerTheme)]);
    this.sheets = new Sheets(atlas, accidents);
    this.choice = chooser(
      "list",
      listed.map(({ id, name }) => [id, name]),
      (list) => change({ list, layer: "", sort: "", only: "" }),
    );
    this.only.addEventListener("change", () => change({ only: this.only.checked ? "findings" : "" }));
    if (listed.length > 0) byId("list-controls").append(labelled("List of", this.choice), this.onlyLabel);
  }

  show(): void {
    const places = this.places;
    this.accidents.applyFilters();
    for (const list of this.lists) if (list === places || list.list.id === setting("layer")) list.applyFilters();
    this.filters.show();
    const rows = setting("place")
      .split(",")
      .map((number) => Number(number) - 1)
      .filter((row) => places?.linesOf[row]);
    const before = this.opened;
    this.opened = rows.length > 0 ? `${places?.list.id} ${rows.join()}` : "";
    document.body.classList.toggle("on-sheet", rows.length > 0);
    if (places && rows.length > 0) this.showSheets(places, rows);
    else this.showOverview(places);
    if (this.opened === before) return;
    if (this.opened) {
      scrollTo(0, 0);
      byId("sheets").querySelector("h2")?.focus({ preventScroll: true });
    } else {
      byId("explore").scrollIntoView();
      this.choice.focus({ preventScroll: true });
    }
  }

  private get places(): Places | undefined {
    const wanted = setting("list");
    return wanted === ofAccidents ? undefined : (this.lists.find(({ list }) => list.id === wanted) ?? this.lists[0]);
  }

  private showOverview(places?: Places): void {
    byId("sheets").replaceChildren();
    this.choice.value = places?.list.id ?? ofAccidents;
    this.only.checked = setting("only") !== "";
    this.onlyLabel.hidden =
      !places || new Set(places.data.standing.map((at) => places.data.standings[at].isFinding)).size < 2;
    if (places || this.accidents.count > 0) this.showList(places);
    this.map.show(places?.list.id ?? (setting("list") || (this.atlas.data.layers.length > 0 ? ".0" : ofAccidents)));
  }

  private showList(places?: Places): void {
    const columns = places ? placeColumns(places, this.atlas) : accidentColumns(this.accidents, this.atlas);
    const rows = places?.shown ?? foundAccidents(this.accidents, this.atlas);
    const table = new Table(places?.list.title ?? "Accidents", 10);
    const openPage = (): void =>
      location.assign(linkTo({ list: places?.list.id ?? "", place: table.page.map((row) => row + 1).join() }));
    if (places) table.actions.push(button("Sheets of these rows", openPage, { id: "sheets-of-page" }));
    table.onSort = (sort) => note({ sort });
    table.fill(columns, rows, setting("sort") || (places ? "" : "-time"));
    const all = places ? countOf(places.list.rows, "place") : countOf(this.accidents.count, "accident");
    const count =
      rows.length === (places?.list.rows ?? this.accidents.count) ? all : `${valueText(rows.length)} of ${all}`;
    byId("list").replaceChildren(
      make("p", { class: "aside" }, places ? `${count}, from ${places.list.scope}.` : `${count}.`),
      table.element,
    );
    byId("terms").replaceChildren(glossary(columns));
  }

  private showSheets(places: Places, rows: number[]): void {
    const back = make("a", { href: linkTo({ place: "" }), id: "back" }, "← Back to the report");
    const tools = make(
      "p",
      { class: "tools screen" },
      back,
      button("Print", () => print()),
    );
    byId("sheets").replaceChildren(tools, ...rows.slice(0, 100).map((row) => this.sheets.make(places, row)));
  }

  private goToMatches(): void {
    if (this.opened) change({ place: "" });
    const isNamed = this.atlas.namesWith(setting("q"));
    const streets = [...this.atlas.data.roads.name.keys()].filter((line) => isNamed[this.atlas.data.roads.name[line]]);
    const places = this.places;
    this.map.goTo(streets.length > 0 || !places ? this.atlas.roads.boxOf(streets) : places.box(places.shown));
  }
}
