// A paste of several messages, drawn as a sequence diagram. site/templates/example.html draws its still twin.
import type { Verdict } from "../../wasm/verdict.ts";
import { button, h } from "../dom.ts";
import { tone, tripleText } from "./banner.ts";

function lanes(verdicts: Verdict[]): string[] {
  if (verdicts.every((verdict) => verdict.standard === "careconnect")) return ["Consumer", "SSP", "Provider"];
  const direct = verdicts.every(
    ({ kind, via, source }) => kind === "resource" || (via === "direct" && source !== "api"),
  );
  return direct ? ["Sender", "Receiver"] : ["Sender", "API", "Receiver"];
}

function arrows(verdict: Verdict, number: number): HTMLElement {
  if (verdict.kind === "resource")
    return h("span", { class: `aside ${tone(verdict)}` }, `${number}. ${verdict.summary}`);
  const pasted = verdict.kind === "response";
  const givens = (verdict.givens ?? []).flatMap((given) => (given.set ? given.name : [])).join(", ");
  const answer = `${tripleText(verdict)} ${verdict.workflow ?? ""}`.trim();
  return h(
    "span",
    { class: verdict.source === "api" || verdict.source === "ssp" ? "lifelines halfway" : "lifelines" },
    !pasted && h("span", { class: "arrow" }, `${number}. ${verdict.request}${givens && `, given ${givens}`} `),
    h("span", { class: `arrow back ${tone(verdict)}` }, pasted ? `${number}. Pasted response: ${answer}` : answer),
  );
}

export function sequenceDiagram(verdicts: Verdict[], choose: (index: number) => void): HTMLElement {
  return h(
    "div",
    { class: "sequence" },
    h("div", { class: "lanes", "aria-hidden": "true" }, ...lanes(verdicts).map((lane) => h("span", {}, lane))),
    h(
      "ol",
      { "aria-label": "Messages in this paste" },
      ...verdicts.map((verdict, index) =>
        h(
          "li",
          {},
          button(arrows(verdict, index + 1), () => choose(index), { class: "exchange" }),
        ),
      ),
    ),
  );
}

/** Marks the message whose verdict is shown, and scrolls the diagram, but never the page, to it. */
export function markChosen(diagram: Element, chosen: number): void {
  const list = diagram.querySelector("ol");
  list?.querySelectorAll("button").forEach((exchange, index) => {
    exchange.setAttribute("aria-pressed", String(index === chosen));
    // The arrow keys move through a file's requests, so Tab stops at only one.
    if (list.closest(".requests")) exchange.tabIndex = index === chosen ? 0 : -1;
    if (index !== chosen) return;
    const lowest = exchange.offsetTop + exchange.offsetHeight - list.clientHeight;
    list.scrollTop = Math.min(Math.max(list.scrollTop, lowest), exchange.offsetTop);
  });
}

/** The message to show until the user picks one: a closing response, else the latest with a fault, else the last. */
export function mostTelling(verdicts: Verdict[]): number {
  const faulty = verdicts.findLastIndex((verdict) => tone(verdict) !== "pass");
  return faulty < 0 || verdicts.at(-1)?.kind === "response" ? verdicts.length - 1 : faulty;
}
