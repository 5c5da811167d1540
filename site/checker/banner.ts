// The first thing seen: the triple, or the reason that there is none.
import type { Triple, Verdict } from "../../wasm/verdict.ts";
import { type Child, h } from "../dom.ts";
import { count } from "../words.ts";
import { type Addresses, link } from "./addresses.ts";

export function tripleText({ status, code, issueCode }: Triple): string {
  return [status || "(no status)", code, issueCode].filter(Boolean).join(" ");
}

export function tone(verdict: Verdict): string {
  if (!verdict.ok) return "fail";
  if (verdict.fragment) return "idle";
  return verdict.errors > 0 ? "warn" : "pass";
}

function part(label: string, value: Child, name: string): HTMLElement {
  return h("div", {}, h("dt", {}, label), h("dd", { "data-part": name }, value));
}

function tally(verdict: Verdict): string {
  const warnings = verdict.findings.filter((finding) => finding.severity === "warning").length;
  const { errors } = verdict;
  return [errors > 0 && count(errors, "error"), warnings > 0 && count(warnings, "warning")].filter(Boolean).join(", ");
}

const parties = { api: "the API", receiver: "the receiver", ssp: "the Spine Secure Proxy", provider: "the provider" };

function headline(verdict: Verdict): string {
  if (verdict.fragment) return verdict.summary;
  if (verdict.kind === "response") return `This response ${verdict.ok ? "keeps to" : "breaks"} the standard`;
  if (verdict.kind === "resource") return verdict.ok ? verdict.summary : `This ${verdict.request} is not valid`;
  if (tone(verdict) === "warn") return verdict.summary;
  return `${verdict.ok ? "Accepted by" : "Error from"} ${parties[verdict.source]}`;
}

export function verdictBanner(verdict: Verdict, addresses: Addresses): HTMLElement {
  const { code, issueCode, workflow } = verdict;
  const codePage = code && addresses.code(code);
  // The summary of a pass with errors has counted them already.
  const counts = tone(verdict) !== "warn" && tally(verdict);
  return h(
    "div",
    { class: `verdict ${tone(verdict)}` },
    h("p", { class: "outcome" }, headline(verdict), counts && h("span", {}, ` · ${counts}`)),
    // No receiver answers a resource alone, and its status of 200 would read as a pass.
    verdict.kind !== "resource" &&
      h(
        "dl",
        { class: "triple" },
        verdict.status > 0 && part("HTTP status", String(verdict.status), "status"),
        code && part("Error code", codePage ? link(codePage, code) : code, "code"),
        issueCode && part("issue.code", issueCode, "issue-code"),
        workflow && part("Workflow", workflow, "workflow"),
        !code && !issueCode && !workflow && !verdict.fragment && part("Request", verdict.request, "request"),
      ),
  );
}

export function messageBanner(kind: "idle" | "warn" | "fail", title: string, ...details: Child[]): HTMLElement {
  return h(
    "div",
    { class: `verdict ${kind}` },
    h("p", { class: "outcome" }, title),
    ...details.map((detail) => detail && h("p", { class: "detail" }, detail)),
  );
}
