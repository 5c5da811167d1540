// What a pasted response means to the sender who got it.
import type { Reading } from "../../wasm/verdict.ts";
import { type Child, h } from "../dom.ts";
import { type Addresses, link } from "./addresses.ts";

const matches = {
  same: { tone: "pass", words: "As barscheck would answer" },
  alternative: { tone: "pass", words: "An answer that the standard allows" },
  possible: { tone: "warn", words: "Possible, for a reason that the request does not show" },
  different: { tone: "fail", words: "Not what barscheck would answer" },
};

function comparison({ comparison }: Reading): Child {
  if (!comparison) return null;
  const { tone, words } = matches[comparison.match];
  return h(
    "div",
    { class: `verdict comparison ${tone}` },
    h("p", { class: "outcome" }, words),
    h("p", { class: "detail" }, comparison.text),
  );
}

function pair(name: string, ...value: Child[]): Child[] {
  return value.some(Boolean) ? [h("dt", {}, name), h("dd", {}, ...value)] : [];
}

function list(items: Child[]): Child {
  return items.length > 0 && h("ul", {}, ...items.map((item) => h("li", {}, item)));
}

/** The part that a sender needs first: who answered, and what to do. */
export function readingSummary(reading: Reading): Child[] {
  const waits = reading.backoff.length > 0 && ` For example, wait ${reading.backoff.join(", ")} seconds in turn.`;
  return [
    comparison(reading),
    h(
      "dl",
      { class: "reading" },
      ...pair("Who produced it", reading.producer),
      ...pair("What to do next", reading.next, waits),
    ),
  ];
}

export function readingScenarios({ scenarios }: Reading, addresses: Addresses): Child {
  return list(scenarios.map(({ rule, title }) => link(addresses.rule(rule), title)));
}

export function readingAdvice(reading: Reading): Child {
  return h(
    "dl",
    { class: "reading" },
    ...pair("What to tell the user", reading.endUser && h("q", {}, reading.endUser)),
    ...pair("What to log", list(reading.log)),
    ...pair("Whom to contact", reading.contact),
  );
}
