import assert from "node:assert/strict";
import { test } from "node:test";
import type { Finding, Severity } from "../../wasm/verdict.ts";
import { modelOf } from "./model.ts";

const lines = (line: number, endLine = line) => ({ line, column: 1, endLine, endColumn: 9 });

function model(urls: string[], findings: Finding[]) {
  const resources = [
    { type: "CarePlan", label: "", focus: false, uses: 0, ...lines(1, 9) },
    { type: "Goal", label: "", focus: false, uses: 1, container: 0, ...lines(6, 7) },
  ];
  const references = urls.map((url, at) => ({ path: "subject", url, from: 0, ...lines(2 + at) }));
  return modelOf({ resources, references, resourceCount: 2, referenceCount: urls.length }, findings);
}

function finding(rule: string, severity: Severity, line: number): Finding {
  return { rule, severity, message: "", expression: null, ...lines(line) };
}

test("the one finding about a URL decides, for all its uses, whether it leads nowhere", () => {
  const cases: [string, Finding[], string][] = [
    ["urn:uuid:1", [], "nowhere"],
    ["#a", [], "nowhere"],
    ["urn:uuid:1", [finding("payload-reference-outside", "warning", 2)], "outside"],
    ["EpisodeOfCare/1", [], "outside"],
    ["Patient/1", [finding("payload-reference", "error", 2)], "nowhere"],
  ];
  for (const [url, findings, kind] of cases) {
    const [first, second] = model([url, url], findings).links;
    assert.equal(first?.to?.kind, kind, url);
    assert.equal(second?.to, first?.to);
  }
});

test("a finding belongs to the innermost resource that it lies in", () => {
  const findings = [finding("inner", "error", 6), finding("outer", "error", 8), finding("beyond", "error", 10)];
  const rules = model([], findings).resources.map((resource) => resource.findings.map(({ rule }) => rule));
  assert.deepEqual(rules, [["outer"], ["inner"]]);
});
