// The findings of a verdict, grouped by resource, with a filter that lasts from one verdict to the next.
import type { Finding, Fix, Range, Severity, Verdict } from "../../wasm/verdict.ts";
import { button, type Child, fill, h } from "../dom.ts";
import { count } from "../words.ts";
import { type Addresses, link } from "./addresses.ts";

export interface FindingActions {
  addresses: Addresses;
  select(range: Range): void;
  applyFix(fix: Fix): void;
}

const severities: Record<Severity, string> = { error: "Error", warning: "Warning", info: "Note" };

/** Groups come in the order of their first findings, so the one that decided stays at the top. */
function byResource(findings: Finding[]): Map<string, Finding[]> {
  const groups = new Map<string, Finding[]>();
  for (const finding of findings) {
    const name = finding.resource ?? "";
    if (!groups.get(name)?.push(finding)) groups.set(name, [finding]);
  }
  return groups;
}

export class Findings {
  readonly #filter = h("div", { class: "row filter", role: "group", "aria-label": "Show findings by severity" });
  readonly #list = h("div", { class: "findings" });
  readonly #foldTitle = h("summary");
  readonly #folded = h("div", { class: "findings" });
  readonly #fold = h("details", { class: "fold" }, this.#foldTitle, this.#folded);
  readonly element = h("div", {}, this.#filter, this.#list, this.#fold);
  readonly #hidden = new Set<string>();

  constructor(private readonly actions: FindingActions) {}

  show(verdict: Verdict): void {
    const present = Object.entries(severities)
      .map(([severity, name]) => ({
        severity,
        name,
        size: verdict.findings.filter((f) => f.severity === severity).length,
      }))
      .filter(({ size }) => size > 0);
    // A filter that is on stays in sight, even when it is all that there is to choose.
    this.#filter.hidden = present.length < 2 && !present.some(({ severity }) => this.#hidden.has(severity));
    fill(
      this.#filter,
      ...present.map(({ severity, name, size }) => {
        const box = h("input", { type: "checkbox", checked: !this.#hidden.has(severity) });
        box.addEventListener("change", () => {
          if (!this.#hidden.delete(severity)) this.#hidden.add(severity);
          this.#fillList(verdict);
        });
        return h("label", {}, box, count(size, name.toLowerCase()));
      }),
    );
    this.#fillList(verdict);
  }

  /** Picks out the findings on the line that the cursor is on. */
  highlight(line: number): void {
    for (const finding of this.element.querySelectorAll<HTMLElement>(".finding")) {
      finding.classList.toggle("current", finding.dataset.line === String(line));
    }
  }

  #fillList({ findings, findingsCut, kind }: Verdict): void {
    const shown = findings.filter((finding) => !this.#hidden.has(finding.severity));
    const folded = shown.filter((finding) => finding.inExamples);
    this.#fold.hidden = folded.length === 0;
    fill(this.#foldTitle, `${count(folded.length, "finding")} that NHS England's own examples also earn`);
    fill(this.#folded, ...this.#groups(folded, kind));
    const filtered = findings.length - shown.length;
    fill(
      this.#list,
      ...this.#groups(
        shown.filter((finding) => !finding.inExamples),
        kind,
      ),
      filtered > 0 && h("p", { class: "quiet" }, `Hidden by the filter: ${count(filtered, "finding")}.`),
      findingsCut > 0 && h("p", { class: "quiet" }, `Too many to list: ${count(findingsCut, "more finding")}.`),
    );
  }

  #groups(findings: Finding[], kind: string): Child[] {
    const groups = byResource(findings);
    return [...groups].flatMap(([resource, members]) => [
      (resource !== "" || groups.size > 1) && h("p", { class: "resource" }, resource || `The ${kind} as a whole`),
      h("ul", {}, ...members.map((finding) => this.#item(finding))),
    ]);
  }

  #item(finding: Finding): HTMLElement {
    const { addresses, select, applyFix } = this.actions;
    const { fix, line } = finding;
    return h(
      "li",
      { class: `finding ${finding.severity}`, "data-line": String(line) },
      h("p", {}, h("strong", { class: "severity" }, severities[finding.severity]), " ", finding.message),
      h(
        "p",
        { class: "where" },
        line > 0 && button(`Line ${line}, column ${finding.column}`, () => select(finding), { class: "link" }),
        finding.expression && h("code", {}, finding.expression),
        link(addresses.rule(finding.rule), `Rule ${finding.rule}`),
      ),
      fix && button(`Fix: ${fix.title}`, () => applyFix(fix), { class: "fix" }),
    );
  }
}
