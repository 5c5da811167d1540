// The messages of a collection or a HAR file, as a list to step through. A diagram of so many could not be read.
import type { Verdict } from "../../wasm/verdict.ts";
import { button, h } from "../dom.ts";
import { count } from "../words.ts";
import { tone, tripleText } from "./banner.ts";

export function isExported({ form }: Verdict): boolean {
  return /^an? (HAR file|Postman collection|Insomnia export|Bruno )/.test(form);
}

const words: Record<string, string> = { fail: "Fails", warn: "Errors", pass: "Passes" };

function row(verdict: Verdict, choose: () => void): HTMLElement {
  const name = verdict.kind === "response" ? "Its response" : (verdict.name ?? verdict.request);
  const item = button(null, choose, { class: `exchange ${verdict.kind} ${tone(verdict)}`, title: tripleText(verdict) });
  item.append(
    h("span", { class: "result" }, `${words[tone(verdict)]} `),
    h("span", { class: "name" }, `${name} `),
    h("span", { class: "code" }, String(verdict.status)),
  );
  return h("li", {}, item);
}

function tally(verdicts: Verdict[]): string {
  const having = (wanted: string) => verdicts.filter((verdict) => tone(verdict) === wanted).length;
  const noun = verdicts.some((verdict) => verdict.kind === "response") ? "message" : "request";
  const flawed = having("warn") > 0 ? `, ${having("warn")} accepted with errors` : "";
  return `${count(verdicts.length, noun)}: ${having("fail")} failed${flawed}, ${having("pass")} passed`;
}

export function requestList(verdicts: Verdict[], choose: (index: number) => void): HTMLElement {
  const list = h(
    "ol",
    { "aria-label": "Messages in this file" },
    ...verdicts.map((verdict, index) => row(verdict, () => choose(index))),
  );
  const rows = [...list.querySelectorAll("button")];
  const chosen = () => rows.findIndex((item) => item.getAttribute("aria-pressed") === "true");
  list.addEventListener("keydown", (event) => {
    const to = { ArrowUp: chosen() - 1, ArrowDown: chosen() + 1, Home: 0, End: rows.length - 1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    if (!rows[to]) return;
    choose(to);
    rows[to].focus();
  });
  const failures = verdicts.flatMap((verdict, index) => (verdict.ok ? [] : index));
  const [first] = failures;
  const next = () => failures.find((index) => index > chosen());
  return h(
    "div",
    { class: "sequence requests" },
    h(
      "div",
      { class: "tally" },
      h("span", {}, tally(verdicts)),
      first !== undefined && button("Next failure", () => choose(next() ?? first)),
    ),
    list,
  );
}

/** The message to show until the user picks one: the first that fails, else the first with errors, else the first. */
export function firstFaulty(verdicts: Verdict[]): number {
  const firstOf = (wanted: string) => verdicts.findIndex((verdict) => tone(verdict) === wanted);
  return [firstOf("fail"), firstOf("warn")].find((index) => index >= 0) ?? 0;
}
