// The picture: boxes over lines. A screen reader gets it as one image, and the outline has all that it shows.
import { fill, h } from "../dom.ts";
import { box, layOut, route } from "./layout.ts";
import { type Item, isBroken, type Link, type Model, tallies } from "./model.ts";

/** The lines to a resource with this many references wait until one of their ends is selected. */
const hubUses = 4;
/** Below this the words are hard to read, so the picture scrolls unless the user asks for the whole. */
const readable = 0.75;

function svg(tag: string, attributes: Record<string, string>, ...children: Element[]): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function arrowhead(name: string): SVGElement {
  const size = { markerUnits: "userSpaceOnUse", markerWidth: "7", markerHeight: "8", refX: "6", refY: "4" };
  return svg("marker", { id: `map-${name}`, orient: "auto", ...size }, svg("path", { d: "M0 0.5L7 4L0 7.5z" }));
}

function boxOf(item: Item): HTMLElement {
  const element = h(
    "div",
    { class: `map-box ${item.kind}`, title: `${item.title}\n${item.label}` },
    h("b", { class: item.title.length > 16 && "long" }, item.kind === "nowhere" && "✕ ", item.title),
    h("span", {}, item.container && "(contained) ", item.label),
    h(
      "div",
      { class: "map-badges" },
      item.focus && h("i", { class: "focus" }, "Focus"),
      ...tallies(item).map(({ severity, sign, size }) => h("i", { class: severity }, `${sign} ${size}`)),
    ),
  );
  element.classList.toggle("unreferenced", item.unreferenced);
  return element;
}

export class Drawing {
  readonly #sheet = h("div", { class: "map-sheet" });
  readonly element = h("div", { class: "map-drawing", role: "img", tabindex: "0" }, this.#sheet);
  readonly #boxes = new Map<Item, HTMLElement>();
  readonly #lines = new Map<Link, SVGElement>();
  #size = { width: 1, height: 1 };
  #zoom: number | "auto" | "fit" = "auto";
  #scale = 1;
  #selected: Item | undefined;

  constructor(
    private readonly onPick: (item: Item) => void,
    until: AbortSignal,
  ) {
    const observer = new ResizeObserver(() => this.#rescale());
    observer.observe(this.element, { box: "border-box" });
    until.addEventListener("abort", () => observer.disconnect());
    this.element.addEventListener("pointermove", ({ buttons, pointerType, movementX, movementY }) => {
      if (buttons === 1 && pointerType === "mouse") this.element.scrollBy(-movementX, -movementY);
    });
  }

  show(model: Model, description: string): void {
    const layout = layOut(model);
    const { spots, branches, restAt, width, height } = layout;
    if (width !== this.#size.width) this.element.scrollTo(0, 0);
    this.#size = layout;
    this.#boxes.clear();
    this.#lines.clear();
    // The branches come last, so that they lie on top.
    for (const link of [...model.links.filter((other) => !branches.has(other)), ...branches]) {
      const [from, to] = [spots.get(link.from), link.to && spots.get(link.to)];
      if (!from || !to) continue;
      const isBranch = branches.has(link);
      const weight = isBranch ? "branch" : (link.to?.incoming.length ?? 0) < hubUses ? "faint" : "waiting";
      const line = svg("path", { class: `map-line ${weight}`, d: route(layout, from, to, isBranch) });
      line.classList.toggle("broken", isBroken(link));
      this.#lines.set(link, line);
    }
    for (const [item, { x, y }] of spots) {
      const element = boxOf(item);
      place(element, { left: x, top: y, ...box });
      element.addEventListener("click", () => this.onPick(item));
      this.#boxes.set(item, element);
    }
    const heading = h("p", { class: "map-rest", hidden: !restAt }, h("span", {}, "Not reached from the MessageHeader"));
    place(heading, { top: restAt ?? 0 });
    place(this.#sheet, { width, height });
    place(this.element, { "--readable-height": height * readable + 20 });
    const heads = svg("defs", {}, ...["plain", "faint", "near", "broken"].map(arrowhead));
    const lines = svg(
      "svg",
      { "aria-hidden": "true", width: `${width}`, height: `${height}` },
      heads,
      ...this.#lines.values(),
    );
    fill(this.#sheet, lines, heading, ...this.#boxes.values());
    this.element.ariaLabel = description;
    this.#rescale();
  }

  /** Marks an item with its lines, or with just one of them. */
  select(item: Item | undefined, only?: Link): void {
    this.#selected = only?.to?.kind !== "resource" && only?.to && this.#boxes.has(only.to) ? only.to : item;
    const near = new Set(only ? [only] : item && [...item.outgoing, ...item.incoming]);
    for (const [link, line] of this.#lines) {
      line.classList.toggle("near", near.has(link));
    }
    const lines = [...this.#lines.values()];
    lines[0]?.parentNode?.append(...lines, ...lines.filter((line) => line.matches(".near")));
    const neighbours = new Set([...near].flatMap(({ from, to }) => [from, to]));
    for (const [other, element] of this.#boxes) {
      element.classList.toggle("selected", other === this.#selected);
      element.classList.toggle("near", neighbours.has(other));
    }
    this.#reveal();
  }

  zoom(by: number | "fit"): void {
    this.#zoom = by === "fit" ? by : Math.min(Math.max(this.#scale * by, Math.min(this.#scale, 0.2)), 2);
    this.#rescale();
  }

  #rescale(): void {
    const { offsetWidth, offsetHeight } = this.element;
    if (!offsetWidth) return;
    const fit = Math.min((offsetWidth - 4) / this.#size.width, (offsetHeight - 4) / this.#size.height, 1.1);
    this.#scale = this.#zoom === "fit" ? fit : this.#zoom === "auto" ? Math.max(fit, readable) : this.#zoom;
    this.#sheet.style.zoom = `${this.#scale}`;
    this.#reveal();
  }

  /** Scrolls the picture, and never the page, if the selected box is out of sight. */
  #reveal(): void {
    const target = (this.#selected && this.#boxes.get(this.#selected))?.getBoundingClientRect();
    if (!target) return;
    const view = this.element.getBoundingClientRect();
    const shift = (start: "left" | "top", end: "right" | "bottom") =>
      target[start] < view[start] || target[end] > view[end]
        ? (target[start] + target[end] - view[start] - view[end]) / 2
        : 0;
    this.element.scrollBy(shift("left", "right"), shift("top", "bottom"));
  }
}

/** The Content-Security-Policy forbids a style attribute, but not this. */
function place(element: HTMLElement, pixels: Record<string, number>): void {
  for (const [name, value] of Object.entries(pixels)) element.style.setProperty(name, `${value}px`);
}
