import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { wasmPath } from "../../../build/harness/artifacts.mjs";
import { Engine } from "../../../wasm/engine.ts";
import { explain } from "./explain.ts";
import { Model } from "./model.ts";
import { spotAt } from "./spot.ts";
import { suggest } from "./suggest.ts";

const engine = await Engine.start(await WebAssembly.compile(readFileSync(wasmPath)));
const model = new Model(await engine.tables());

/** ‸ marks the cursor. */
function at(marked: string) {
  const text = marked.replace("‸", "");
  const spot = spotAt(text, marked.indexOf("‸"));
  return { text, spot, suggestions: spot ? suggest(model, spot, text) : [] };
}

function complete(marked: string, label: string): string {
  const { text, spot, suggestions } = at(marked);
  const chosen = suggestions.find((one) => one.label === label);
  assert.ok(spot && chosen, `${label} is not offered in ${marked}`);
  return (
    text.slice(0, spot.from) + chosen.insert.join("‸") + text.slice(spot.to + (spot.closed ? spot.quote.length : 0))
  );
}

const patient = '{"resourceType":"Patient",';
const xml = '<Patient xmlns="http://hl7.org/fhir">';
const http = "POST /$process-message HTTP/1.1\nX-Request-Id: {{id}}\n\n";
const entry = '{"resourceType":"Bundle","entry":[{"resource":';
const reasons = "https://fhir.nhs.uk/CodeSystem/message-reason-bars";
const header = '{"resourceType":"MessageHeader","reason":{"coding":[{';

test("a choice is written in the way of the text around it", () => {
  for (const [before, typed, after, label, want] of [
    [`${patient}"`, "gen‸", "", "gender", 'gender": "‸"'],
    [`${patient}"`, 'gen‸de"', ':"male"}', "gender", 'gender"‸'],
    [`${patient}"`, "na‸", '\n"id":"a"}', "name", 'name": [{‸}],'],
    [`${patient}"`, "na‸", '"id":"a"}', "name", 'name": [{‸}],'],
    [patient, "act‸", "}", "active", '"active": ‸'],
    [`${patient}"active": `, "t‸", "}", "true", "true‸"],
    [`${patient}"gender": "`, '‸"', "}", "female", 'female"‸'],
    [`${patient}"gender": `, "‸", "}", "female", '"female"‸'],
    [`${patient}"`, "dec‸", "}", "deceasedDateTime", 'deceasedDateTime": "‸"'],
    ['{\n"', "gen‸", '\n"resourceType":"Patient"}', "gender", 'gender": "‸",'],
    ['{"', "res‸", "", "resourceType", 'resourceType": "‸"'],
    [`${http}${entry}{"resourceType":"`, "Sl‸", "", "Slot", 'Slot"‸'],
    [`${http}${entry}{"resourceType":"Patient","name":[{"given":["A"]},{"`, "fa‸", "", "family", 'family": "‸"'],
    [`curl x -H 'A: b' -d '${patient}"`, "gen‸", "}'", "gender", 'gender": "‸"'],
    ['curl x -d "{\\"resourceType\\":\\"Patient\\",\\"', "gen‸", '}"', "gender", 'gender\\": \\"‸\\"'],
    [`${http}{"resourceType":"Slot",\n\n###\n${http}${patient}"`, "gen‸", "", "gender", 'gender": "‸"'],
    [`${header}"system":"${reasons}","code":"`, '‸"', "}]}}", "update", 'update"‸'],
    [`${header}"code":"`, '‸"', `,"system":"${reasons}"}]}}`, "update", 'update"‸'],
    [`${header}"system":"`, '‸"', "}]}}", reasons, `${reasons}"‸`],
    ["<", "Bun‸", "", "Bundle", 'Bundle xmlns="http://hl7.org/fhir">‸</Bundle>'],
    [`${http}${xml}<!-- <name> --><`, "gen‸", "\n</Patient>", "gender", 'gender value="‸"/>'],
    [`${xml}<name><`, "fam‸", "</name></Patient>", "family", 'family value="‸"/>'],
    [`${xml}<name></name><`, "gen‸dr", ' value="male"/>', "gender", "gender‸"],
    [`${xml}<gender value="`, '‸"', "/></Patient>", "other", 'other"‸'],
    ['<Bundle xmlns="http://hl7.org/fhir"><entry><resource><', "Sl‸", "", "Slot", "Slot>‸</Slot>"],
    [`<MessageHeader xmlns="x"><reason><coding><code value="`, '‸"', `/><system value="${reasons}"/>`, "new", 'new"‸'],
    ["GET /metadata HTTP/1.1\n", "X-Co‸", "\n", "X-Correlation-Id", "X-Correlation-Id: ‸"],
    ["curl x \\\n  -H '", "nhsd‸", ": a'", "NHSD-Target-Identifier", "NHSD-Target-Identifier‸"],
  ] as const) {
    assert.equal(complete(before + typed + after, label), before + want + after);
  }
});

test("nothing is offered that does not belong", () => {
  const labels = (marked: string) => at(marked).suggestions.map(({ label }) => label);
  assert.deepEqual(labels(`${patient}"gender":"‸"}`), ["male", "female", "other", "unknown"]);
  assert.deepEqual(labels(`${header}"system":"${reasons}","code":"‸"}]}}`), ["new", "update", "delete"]);
  const beside = labels(`${patient}"gender":"male","deceasedBoolean":true,"‸`);
  assert.ok(beside.includes("name") && !beside.includes("gender") && !beside.includes("deceasedDateTime"));
  assert.ok(!labels(`${xml}<extension><‸`).includes("url"));
  for (const marked of [`${http}X‸`, "GE‸", `${patient}"id":"a‸"}`, `${patient}"nope":{"‸`, `${xml}<!-- <‸ -->`]) {
    assert.deepEqual(labels(marked), [], marked);
  }
});

test("an element is explained by FHIR, its profiles and its own Application", () => {
  const said = (marked: string) => {
    const { spot, text } = at(marked);
    return spot && explain(model, spot, text);
  };
  const profile = "https://fhir.nhs.uk/StructureDefinition/BARSServiceRequest-request-referral";
  const intent = said(`{"resourceType":"ServiceRequest","int‸ent":"plan","meta":{"profile":["${profile}"]}}`);
  assert.equal(intent?.shape, "code, 1..1 (exactly one)");
  assert.ok(intent?.sentences.includes('The profile BARSServiceRequest-request-referral needs "plan".'));

  const plan = (useCase: string) =>
    said(
      `${entry}{"resourceType":"CarePlan","per‸iod":{}}},{"resource":{"resourceType":"ServiceRequest","category":[{"coding":[` +
        `{"system":"https://fhir.nhs.uk/CodeSystem/usecases-categories-bars","code":"${useCase}"}]}]}}]}`,
    );
  assert.deepEqual(plan("a6t1"), {
    path: "CarePlan.period",
    shape: "Period, 0..1 (optional in FHIR)",
    sentences: ["An Application 6 referral needs it."],
  });
  assert.deepEqual(plan("a1t1")?.sentences, [
    "An Application 1 referral needs it. Official examples break this, so it is only a warning.",
  ]);
});

test("every element of a real message is explained, and any cut of it can be completed in", () => {
  const text = readFileSync("validator/scenario/samples/referral.new.json", "utf8");
  const keys = [...text.matchAll(/"(?!resourceType)\w+":/g)];
  assert.ok(keys.length > 100);
  for (const key of keys) {
    const spot = spotAt(text, key.index + 2);
    const explanation = spot && explain(model, spot, text);
    assert.equal(explanation?.path.split(".").at(-1), key[0].slice(1, -2));
    assert.doesNotMatch(JSON.stringify(explanation), /undefined|needs \./);
    const labels = at(`${text.slice(0, key.index + 2)}‸`).suggestions.map(({ label }) => label);
    assert.ok(labels.includes(key[0].slice(1, -2)), `${key[0]} at ${key.index}`);
  }
});
