// The way from the sender to the receiver: which checks passed, and where the request stopped.
import type { Step, Verdict } from "../../wasm/verdict.ts";
import { h } from "../dom.ts";
import { type Addresses, link } from "./addresses.ts";

const stageNames: Record<Step["stage"], string> = {
  api: "API",
  ssp: "Spine Secure Proxy",
  transit: "On the way",
  receiver: "Receiver",
  provider: "Provider",
};

const results: Record<Step["result"], string> = {
  passed: "Passed",
  failed: "Failed",
  assumed: "Assumed",
  "not-reached": "Not reached",
};

function byStage(steps: Step[]): [Step["stage"], Step[]][] {
  const stages = new Map<Step["stage"], Step[]>();
  for (const step of steps) stages.set(step.stage, [...(stages.get(step.stage) ?? []), step]);
  return [...stages];
}

function stop(name: string, state: string, note: string): HTMLElement {
  return h("li", { class: state }, h("strong", {}, name), h("span", {}, note));
}

function stageStop(stage: Step["stage"], steps: Step[], answers: boolean): HTMLElement {
  const having = (result: Step["result"]) => steps.filter((step) => step.result === result).length;
  if (having("failed") > 0) return stop(stageNames[stage], "failed", "Stopped here");
  if (having("not-reached") === steps.length) return stop(stageNames[stage], "not-reached", "Not reached");
  if (answers) return stop(stageNames[stage], "passed", "Answered here");
  return stop(stageNames[stage], "passed", having("passed") > 0 ? `${having("passed")} passed` : "Assumed fine");
}

export function tracePath({ trace = [], via, standard, ok, source }: Verdict): HTMLElement {
  return h(
    "ol",
    { class: "path", "aria-label": "The request's path" },
    stop(standard === "bars" ? "Sender" : "Consumer", "passed", "Sent"),
    via === "direct" && stop("API", "bypassed", "Not used"),
    ...byStage(trace).map(([stage, steps]) => stageStop(stage, steps, ok && source === "api")),
  );
}

export function traceChecks({ trace = [] }: Verdict, addresses: Addresses): HTMLElement[] {
  const check = (step: Step) =>
    h("li", { class: step.result }, h("span", {}, results[step.result]), link(addresses.rule(step.rule), step.title));
  return [
    h("p", { class: "quiet" }, "Each check is named for the fault that it looks for. Assumed: no request can show it."),
    ...byStage(trace).flatMap(([stage, steps]) => [
      h("p", {}, h("strong", {}, stageNames[stage])),
      h("ol", { class: "checks" }, ...steps.map(check)),
    ]),
  ];
}
