// Everything under the banner. The sections stay in place between verdicts, so that they keep their open state.
import type { Retry, Verdict } from "../../wasm/verdict.ts";
import { copyButton } from "../copy-button.ts";
import { type Child, fill, h } from "../dom.ts";
import { type Addresses, link } from "./addresses.ts";
import { tripleText } from "./banner.ts";
import { type FindingActions, Findings } from "./findings.ts";
import { readingAdvice, readingScenarios, readingSummary } from "./reading.ts";
import { traceChecks, tracePath } from "./trace.ts";

interface Context {
  addresses: Addresses;
  findings: Findings;
}

interface Section {
  name: string;
  title: string;
  /** Where the section starts open. */
  open: "everywhere" | "playground" | "nowhere";
  applies?(verdict: Verdict): boolean;
  /** How many things it lists. A section with none is hidden. */
  size?(verdict: Verdict): number;
  content(verdict: Verdict, context: Context): Child[];
}

const sections: Section[] = [
  {
    name: "findings",
    title: "Findings",
    open: "everywhere",
    size: (verdict) => verdict.findings.length + verdict.findingsCut,
    content(verdict, { findings }) {
      findings.show(verdict);
      return [findings.element];
    },
  },
  {
    name: "scenarios",
    title: "Faults that get this answer",
    open: "playground",
    size: ({ reading }) => reading?.scenarios.length ?? 0,
    content: ({ reading }, { addresses }) => [reading && readingScenarios(reading, addresses)],
  },
  {
    name: "advice",
    title: "For the user, the log and support",
    open: "playground",
    applies: (verdict) => verdict.reading !== undefined && !verdict.fragment,
    content: ({ reading }) => [reading && readingAdvice(reading)],
  },
  {
    name: "response",
    title: "HTTP response",
    open: "playground",
    applies: (verdict) => verdict.kind === "request",
    content(verdict) {
      const text = h("pre", { tabindex: "0", role: "group", "aria-label": "HTTP response" }, verdict.response);
      return [h("div", { class: "copyable" }, copyButton("Copy response", text), text)];
    },
  },
  {
    name: "alternatives",
    title: "Other answers you may meet",
    open: "playground",
    size: (verdict) => verdict.alternatives.length,
    content: (verdict) => [
      h(
        "dl",
        { class: "pairs" },
        ...verdict.alternatives.flatMap((other) => [h("dt", {}, tripleText(other)), h("dd", {}, other.when)]),
      ),
    ],
  },
  {
    name: "assumptions",
    title: "Assumptions",
    open: "playground",
    size: (verdict) => verdict.assumptions.length,
    content: (verdict) => [h("ul", {}, ...verdict.assumptions.map((assumption) => h("li", {}, assumption)))],
  },
  {
    name: "decoded",
    title: "Base64, decoded",
    open: "playground",
    size: (verdict) => verdict.decoded?.length ?? 0,
    content: ({ decoded = [] }) => [
      h(
        "dl",
        { class: "pairs" },
        ...decoded.flatMap((header) => [h("dt", {}, header.name), h("dd", {}, h("pre", {}, header.value))]),
      ),
    ],
  },
  {
    name: "trace",
    title: "Every check, in order",
    open: "nowhere",
    size: (verdict) => verdict.trace?.length ?? 0,
    content: (verdict, { addresses }) => traceChecks(verdict, addresses),
  },
];

const nextSteps: Record<Retry, string> = {
  delivered: "The request was delivered. Do not send it again.",
  retry: "Wait, then send it again unchanged, with the same two IDs.",
  "retry-with-new-token": "Get a new access token, then send it again.",
  "do-not-retry": "Do not send it again as it is.",
};

const routes = {
  api: "through the API",
  apigee: "through the published proxy (Apigee)",
  direct: "straight to the receiver",
  ssp: "through the Spine Secure Proxy",
};

function readAs({ kind, form, request, via, edition, standard }: Verdict): string {
  if (kind !== "request") return `Read as ${form}.`;
  return `Read as ${form}: ${request}, ${routes[via]}, ${standard === "bars" ? `${edition} edition` : "Care Connect"}.`;
}

function reasons(verdict: Verdict, addresses: Addresses): Child[] {
  const form = h("p", { class: "quiet" }, readAs(verdict));
  if (verdict.reading) return [...readingSummary(verdict.reading), form];
  return [
    h(
      "p",
      { class: "why" },
      verdict.why,
      " ",
      verdict.rule && addresses.site && link(addresses.rule(verdict.rule), "About this rule"),
    ),
    verdict.ours &&
      h("p", { class: "notice" }, "The standard is silent here, so this answer is barscheck's own ruling."),
    verdict.status >= 300 && h("p", {}, h("strong", {}, "Next: "), nextSteps[verdict.retry]),
    Boolean(verdict.trace?.length) && tracePath(verdict),
    form,
  ];
}

export class Report {
  readonly element = h("div", { class: "report", hidden: true });
  readonly #reasons = h("div", { class: "reasons" });
  readonly #sections;
  readonly #context: Context;

  constructor(actions: FindingActions, playground: boolean) {
    this.#context = { addresses: actions.addresses, findings: new Findings(actions) };
    this.#sections = sections.map((section) => {
      const summary = h("summary");
      const body = h("div");
      const open = section.open === "everywhere" || (section.open === "playground" && playground);
      return { section, summary, body, details: h("details", { open, "data-section": section.name }, summary, body) };
    });
    fill(this.element, this.#reasons, ...this.#sections.map(({ details }) => details));
  }

  highlight(line: number): void {
    this.#context.findings.highlight(line);
  }

  show(verdict: Verdict | undefined): void {
    this.element.hidden = !verdict;
    fill(this.#reasons, ...(verdict ? reasons(verdict, this.#context.addresses) : []));
    for (const { section, details, summary, body } of this.#sections) {
      const size = verdict && section.size?.(verdict);
      details.hidden = !verdict || size === 0 || section.applies?.(verdict) === false;
      fill(summary, section.title, size !== undefined && h("span", { class: "size" }, ` ${size}`));
      fill(body, ...(verdict ? section.content(verdict, this.#context) : []));
    }
  }
}
