// The map's panel. It keeps the drawing, the outline and the editor's cursor on the same resource.
import type { Graph } from "../../wasm/graph.ts";
import type { Range } from "../../wasm/verdict.ts";
import { button, fill, h } from "../dom.ts";
import { count, messageOf, sentence } from "../words.ts";
import type { Bench } from "../workbench/tool.ts";
import { Drawing } from "./drawing.ts";
import { holds, type Item, isBroken, type Link, leadNowhere, type Model, modelOf, resourceAt } from "./model.ts";
import { Outline } from "./outline.ts";

export { default as styles } from "./map.css";

const key = () =>
  h(
    "p",
    { class: "map-key" },
    h("span", {}, h("i", { class: "error" }, "✕"), " errors"),
    h("span", {}, h("i", { class: "warning" }, "▲"), " warnings"),
    h("span", {}, h("i", { class: "info" }, "i"), " notes"),
    h("span", {}, h("i", { class: "map-sample" }), " nothing refers to it"),
    h("span", {}, "Select a box for all its lines."),
  );

/** Says what is missing from the map, if anything is. */
function omissions(graph: Graph, findingsCut: number): string {
  const { resources, references, resourceCount, referenceCount } = graph;
  const isCut = resources.length < resourceCount || references.length < referenceCount;
  const listed = `${count(resources.length, "resource")} and ${count(references.length, "reference")}`;
  return [
    isCut && `The map shows the first ${listed}. Close it to see the findings about the rest.`,
    findingsCut > 0 && `It lacks the ${count(findingsCut, "finding")} that the verdict had no room for.`,
  ]
    .filter(Boolean)
    .join(" ");
}

class MapPanel {
  readonly #summary = h("span", { role: "status" });
  readonly #broken = button("", () => this.#nextBroken(), { class: "map-broken" });
  readonly #notice = h("p", { class: "notice", hidden: true });
  readonly #outline = new Outline(({ item, link, range }, edit) => {
    this.#drawing.select(item, link);
    this.#goTo(range, edit);
  });
  readonly #drawing: Drawing;
  readonly #views: HTMLElement;
  #model: Model = { resources: [], links: [] };
  #lastBroken: Link | undefined;
  /** Where the map last put the cursor. The event that follows must not undo the user's choice. */
  #placed = "";
  /** The text that the model's ranges index. */
  #text: string | undefined;
  #calls = 0;

  constructor(private readonly bench: Bench) {
    const { body, closed } = bench.panel("Map");
    this.#drawing = new Drawing((item) => this.#pick(item), closed);
    const zoom = h(
      "div",
      { class: "map-zoom", role: "group", "aria-label": "Zoom" },
      button("−", () => this.#drawing.zoom(0.8), { "aria-label": "Zoom out" }),
      button("+", () => this.#drawing.zoom(1.25), { "aria-label": "Zoom in" }),
      button("Fit", () => this.#drawing.zoom("fit")),
    );
    const picture = h(
      "div",
      { class: "map-picture" },
      this.#drawing.element,
      h("div", { class: "map-foot" }, key(), zoom),
    );
    this.#views = h("div", { class: "map-views", hidden: true }, picture, this.#outline.element);
    const bar = h("div", { class: "map-bar" }, this.#summary, this.#broken);
    this.#broken.hidden = true;
    fill(body, h("div", { class: "map" }, bar, this.#notice, this.#views));
    bench.on("verdicts", () => this.refresh(), closed);
    bench.on("cursor", () => this.#followCursor(), closed);
  }

  async refresh(): Promise<void> {
    const { text, shown, verdicts, options } = this.bench;
    const call = ++this.#calls;
    let graph: Graph = { resources: [], references: [], resourceCount: 0, referenceCount: 0 };
    let problem = "There is nothing to draw. The map needs a body with FHIR resources, in well-formed JSON or XML.";
    try {
      if (shown) graph = await this.bench.call("graph", text, verdicts.indexOf(shown), { env: options.env });
    } catch (fault) {
      problem = sentence(messageOf(fault));
    }
    if (call !== this.#calls) return;

    this.#model = modelOf(graph, shown?.findings ?? []);
    [this.#text, this.#placed, this.#lastBroken] = [text, "", undefined];
    const isEmpty = graph.resourceCount === 0;
    const broken = this.#model.links.filter(isBroken).length;
    const summary = `${count(graph.resourceCount, "resource")}, ${count(graph.referenceCount, "reference")}`;
    // A status is read out whenever it is written.
    if (this.#summary.textContent !== (isEmpty ? problem : summary)) fill(this.#summary, isEmpty ? problem : summary);
    fill(this.#broken, leadNowhere(broken));
    fill(this.#notice, omissions(graph, shown?.findingsCut ?? 0));
    this.#broken.hidden = broken === 0;
    this.#notice.hidden = isEmpty || !this.#notice.textContent;
    this.#views.hidden = isEmpty;
    this.#outline.show(this.#model);
    if (!isEmpty) this.#drawing.show(this.#model, `A drawing of ${summary}. The outline has the same in words.`);
    this.#followCursor();
  }

  #followCursor(): void {
    const { cursor } = this.bench;
    if (!this.#isCurrent() || this.#placed === `${cursor.line}:${cursor.column}`) return;
    this.#placed = "";
    const item = resourceAt(this.#model.resources, cursor);
    this.#select(
      item,
      item?.outgoing.find(({ reference }) => holds(reference, cursor)),
    );
  }

  #isCurrent(): boolean {
    return this.bench.upToDate && this.bench.text === this.#text;
  }

  #select(item: Item | undefined, link?: Link): void {
    this.#outline.select(item, link);
    this.#drawing.select(item, link);
  }

  /** A box that is no resource stands for the references to it. */
  #pick(item: Item): void {
    const link = item.kind === "resource" ? undefined : item.incoming[0];
    this.#outline.select(link?.from ?? item, link);
    this.#drawing.select(item);
    this.#goTo(item.range, false);
  }

  #nextBroken(): void {
    const broken = this.#model.links.filter(isBroken);
    const link = broken[broken.indexOf(this.#lastBroken as Link) + 1] ?? broken[0];
    if (!link) return;
    this.#lastBroken = link;
    this.#select(link.from, link);
    this.#goTo(link.reference, false);
    this.#outline.focus();
  }

  #goTo(range: Range, edit: boolean): void {
    if (!this.#isCurrent()) return;
    // One key would replace a whole selected resource, so the editor is entered at its start.
    const isLong = this.#model.resources.some((item) => item.range === range);
    this.bench.select(edit && isLong ? { ...range, endLine: range.line, endColumn: range.column } : range, edit);
    const { line, column } = this.bench.cursor;
    this.#placed = `${line}:${column}`;
  }
}

export function run(bench: Bench): Promise<void> {
  return new MapPanel(bench).refresh();
}
