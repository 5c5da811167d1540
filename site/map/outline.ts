// The map as a tree for the keyboard and a screen reader. One resource is open at a time, so a large bundle stays short.
import type { Finding, Range } from "../../wasm/verdict.ts";
import { type Child, fill, h } from "../dom.ts";
import { sentence } from "../words.ts";
import { type Item, isBroken, type Link, leadNowhere, type Model, severities, tallies } from "./model.ts";

/** What a row stands for: a resource, or one of its references or findings. */
export interface Choice {
  item: Item;
  link?: Link;
  range: Range;
}

interface Row extends Choice {
  element: HTMLElement;
  /** The resource at the other end of the link. */
  leadsTo?: Item | undefined;
}

function nameOf({ title, label }: Item): string {
  return label ? `${title} (${label})` : title;
}

function resourceWords(item: Item): Child[] {
  const broken = item.outgoing.filter(isBroken).length;
  const notes: [string, string | false | undefined][] = [
    ["focus", item.focus && "Focus"],
    ["error", broken > 0 && leadNowhere(broken)],
    ...tallies(item).map(({ severity, words }): [string, string] => [severity, words]),
    ["", item.container && `In ${item.container.title}`],
    ["", item.unreferenced && "Nothing refers to it"],
  ];
  const shown = notes.flatMap(([kind, words]) => (words ? [h("span", { class: kind }, words), " "] : []));
  return [
    h("div", { class: "map-name" }, h("b", {}, item.title), " ", item.label),
    shown.length > 0 && h("div", { class: "map-notes" }, ...shown),
  ];
}

function linkWords({ reference: { path, url }, to }: Link): Child[] {
  const name = h("code", {}, path);
  if (!to) return [name, " to a resource past the end of the map"];
  if (to.kind === "resource") return [name, ` to ${nameOf(to)}`];
  if (to.kind === "outside") return [name, ` to ${url}, outside the bundle`];
  return [name, " ", h("b", { class: "error" }, "leads nowhere:"), ` ${url}`];
}

function findingWords({ severity, message }: Finding): Child[] {
  return [h("b", { class: severity }, sentence(severities[severity].noun)), " ", message];
}

function rowOf(choice: Omit<Row, "element">, words: Child[]): Row {
  const attributes = { role: "treeitem", tabindex: "-1", "aria-selected": "false" };
  return { ...choice, element: h("div", attributes, ...words) };
}

function numbered(rows: Row[], level: number): Row[] {
  for (const [at, { element }] of rows.entries()) {
    Object.assign(element, { ariaLevel: `${level}`, ariaPosInSet: `${at + 1}`, ariaSetSize: `${rows.length}` });
  }
  return rows;
}

function detailsOf(item: Item): Row[] {
  const outgoing = (link: Link) => {
    const leadsTo = link.to?.kind === "resource" ? link.to : undefined;
    return rowOf({ item, link, range: link.reference, leadsTo }, linkWords(link));
  };
  const incoming = (link: Link) =>
    rowOf({ item, link, range: link.reference, leadsTo: link.from }, [
      h("code", {}, link.reference.path),
      ` from ${nameOf(link.from)}`,
    ]);
  const finding = (found: Finding) => rowOf({ item, range: found }, findingWords(found));
  const isError = ({ severity }: Finding) => severity === "error";
  return [
    ...item.outgoing.filter(isBroken).map(outgoing),
    ...item.findings.filter(isError).map(finding),
    ...item.outgoing.filter((link) => !isBroken(link)).map(outgoing),
    ...item.incoming.map(incoming),
    ...item.findings.filter((found) => !isError(found)).map(finding),
  ];
}

export class Outline {
  readonly element = h("div", { class: "map-outline", role: "tree", "aria-label": "Outline of the resources" });
  #resources: Row[] = [];
  #open: Row | undefined;
  #details: Row[] = [];
  #current: Row | undefined;

  /** `edit` is true when the user asks to be taken to the editor. */
  constructor(private readonly onChoose: (choice: Choice, edit: boolean) => void) {
    this.element.addEventListener("keydown", (event) => {
      if (!event.altKey && !event.ctrlKey && !event.metaKey && this.#press(event.key)) event.preventDefault();
    });
    this.element.addEventListener("click", ({ target }) => {
      const row = this.#rows().find(({ element }) => element.contains(target as Node));
      if (row && this.#resources.includes(row)) this.#expand(row === this.#open ? undefined : row);
      this.#choose(row);
    });
  }

  show({ resources }: Model): void {
    const rows = resources.map((item) => rowOf({ item, range: item.range }, resourceWords(item)));
    for (const { item, element } of rows) {
      if (item.outgoing.length + item.incoming.length + item.findings.length > 0) element.ariaExpanded = "false";
    }
    const hadFocus = this.element.matches(":focus-within");
    this.#resources = numbered(rows, 1);
    [this.#open, this.#details, this.#current] = [undefined, [], undefined];
    fill(this.element, ...rows.map(({ element }) => element));
    this.#mark(undefined);
    if (hadFocus) this.focus();
  }

  /** Opens a resource, and marks it or one of its own references. */
  select(item: Item | undefined, link?: Link): void {
    const hadFocus = this.element.matches(":focus-within");
    const row = this.#resources.find((row) => row.item === item);
    this.#expand(row);
    this.#mark((link && this.#details.find((detail) => detail.link === link)) ?? row);
    if (row) this.#scrollTo(this.#details.at(-1) ?? row, row, this.#current ?? row);
    if (hadFocus) this.focus();
  }

  focus(): void {
    (this.#current ?? this.#resources[0])?.element.focus();
  }

  #rows(): Row[] {
    return this.#resources.flatMap((row) => (row === this.#open ? [row, ...this.#details] : row));
  }

  #press(key: string): boolean {
    const rows = this.#rows();
    const row = this.#current ?? rows[0];
    if (!row) return false;
    const at = rows.indexOf(row);
    const isDetail = this.#details.includes(row);
    if (key === "ArrowDown") this.#choose(rows[at + 1]);
    else if (key === "ArrowUp") this.#choose(rows[at - 1] ?? row);
    else if (key === "Home") this.#choose(rows[0]);
    else if (key === "End") this.#choose(rows.at(-1));
    else if (key === " ") this.#choose(row);
    else if (key === "Enter") this.#choose(row, true);
    else if (key === "ArrowLeft" && isDetail) this.#choose(this.#open);
    else if (key === "ArrowLeft") this.#expand(row === this.#open ? undefined : this.#open);
    else if (key === "ArrowRight" && isDetail) this.#choose(this.#resources.find(({ item }) => item === row.leadsTo));
    else if (key === "ArrowRight" && row === this.#open) this.#choose(this.#details[0]);
    else if (key === "ArrowRight") {
      this.#expand(row);
      this.#choose(row);
    } else if (/^[a-z]$/i.test(key)) {
      const after = [...rows.slice(at + 1), ...rows].filter((other) => !this.#details.includes(other));
      this.#choose(after.find(({ item }) => item.title.toLowerCase().startsWith(key.toLowerCase())));
    } else return false;
    return true;
  }

  #choose(row: Row | undefined, edit = false): void {
    if (!row) return;
    this.#mark(row);
    row.element.focus();
    this.onChoose(row, edit);
  }

  #expand(row: Row | undefined): void {
    if (row === this.#open) return;
    for (const { element } of this.#details) element.remove();
    if (this.#open) this.#open.element.ariaExpanded = "false";
    this.#open = row?.element.ariaExpanded ? row : undefined;
    this.#details = this.#open ? numbered(detailsOf(this.#open.item), 2) : [];
    if (!this.#open) return;
    this.#open.element.ariaExpanded = "true";
    this.#open.element.after(...this.#details.map(({ element }) => element));
  }

  /** One row is the tree's tab stop: the marked one, or else the first. */
  #mark(marked: Row | undefined): void {
    this.#current = marked;
    for (const row of this.#rows()) {
      row.element.ariaSelected = String(row === marked);
      row.element.tabIndex = row === (marked ?? this.#resources[0]) ? 0 : -1;
    }
  }

  /** Brings each row into sight in turn, without scrolling the page. */
  #scrollTo(...rows: Row[]): void {
    const view = this.element.getBoundingClientRect();
    for (const { element } of rows) {
      const { top, bottom } = element.getBoundingClientRect();
      this.element.scrollTop += Math.min(top - view.top, Math.max(bottom - view.bottom, 0));
    }
  }
}
