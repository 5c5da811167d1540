import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { wasmPath } from "../build/harness/artifacts.mjs";
import { cases, settled } from "../build/harness/cases.mjs";
import { Engine, InputError, maxMessageBytes, maxPasteBytes } from "./engine.ts";

const module = new WebAssembly.Module(readFileSync(wasmPath));
const large = readFileSync("validator/scenario/samples/large.json", "utf8");

test("WebAssembly and the native build agree on every case", async () => {
  const engine = await Engine.start(module);
  assert.ok(cases.length > 200);
  for (const { name, text, options, native } of cases) {
    const result = await engine
      .checkToJson(text, options)
      .catch(({ message, line, column }) => `!${JSON.stringify({ message, line, column })}`);
    assert.equal(settled(result, text), settled(native, text), name);
  }
});

test("memory is flat over 10,000 checks", async () => {
  const engine = await Engine.start(module);
  const run = async (count) => {
    for (let i = 0; i < count; i++) await engine.check(i % 10 ? cases[i % 200].text : large).catch(() => {});
    return engine.memorySize;
  };
  const warm = await run(2000);
  const after = await run(10_000);
  // Go takes memory 4 MB at a time.
  assert.ok(after <= warm + 4 * 2 ** 20 && after < 32 * 2 ** 20, `${warm} bytes grew to ${after}`);
});

test("an instance that has died is started again", async (t) => {
  const instantiate = t.mock.method(WebAssembly, "instantiate");
  const engine = await Engine.start(module);
  const { exports } = await instantiate.mock.calls[0].result;
  new Uint8Array(exports.memory.buffer).fill(0xff);
  await assert.rejects(engine.check(large), (fault) => !(fault instanceof InputError));
  const [{ workflow }] = await engine.check(large);
  assert.equal(workflow, "validation.new");
  assert.equal(instantiate.mock.callCount(), 2);
});

test("past a limit there is a refusal, and the next check works", async () => {
  const engine = await Engine.start(module);
  const ofLength = (length) => `{"id":"${"x".repeat(length - 9)}"}`;
  assert.equal((await engine.check(ofLength(maxMessageBytes)))[0].issueCode, "structure");
  await assert.rejects(engine.check(ofLength(maxMessageBytes + 1)), /10 MB/);
  await assert.rejects(engine.check(new Uint8Array(maxPasteBytes + 1)), /32 MB/);
  await assert.rejects(engine.check("é".repeat(maxPasteBytes / 2 + 1)), /32 MB/);
  await assert.rejects(engine.check("[".repeat(100_000)), { name: "InputError", line: 1, message: /100 levels/ });
  await assert.rejects(engine.check({ resourceType: "Bundle" }), /JSON.stringify/);
  await assert.rejects(engine.check(large, { edition: "1999" }), /2023 or 2026/);
  assert.equal((await engine.check(large))[0].status, 200);
});

test("the densest message that is allowed fits in a worker's memory", async () => {
  const engine = await Engine.start(module);
  const dense = large.replace('"given": [', `"given": [${"1,".repeat(990_000)}`);
  for (let i = 0; i < 3; i++) assert.ok((await engine.check(dense))[0].findingsCut > 900_000);
  await assert.rejects(engine.check(`[${"1,".repeat(5_000_000)}1]`), /1000000 elements/);
  assert.ok(engine.memorySize < 112 * 2 ** 20, `${engine.memorySize} bytes`);
});

test("the outcome builder gives a response, or names what is wrong", async () => {
  const engine = await Engine.start(module);
  const input = { code: "REC_CONFLICT", issueCode: "conflict", diagnostics: "No slot for 9990548609.", format: "xml" };
  const built = await engine.buildOutcome(input);
  assert.match(built.head, /^HTTP\/1.1 409 Conflict\nContent-Type: application\/fhir\+xml$/);
  assert.match(built.body, /<code value="REC_CONFLICT"\/>/);
  assert.match(built.warnings[0], /NHS number/);
  await assert.rejects(engine.buildOutcome({ ...input, status: 404 }), /goes with status 409/);
});

test("the route apigee is an option, and lists the standard's answer", async () => {
  const engine = await Engine.start(module);
  const [verdict] = await engine.check("GET /Slot HTTP/1.1\nAuthorization: Bearer abc\n", { via: "apigee" });
  assert.ok(verdict.via === "apigee");
  assert.equal(verdict.code, "BAD_REQUEST");
  assert.ok(verdict.alternatives.some(({ code }) => code === "SEND_BAD_REQUEST"));
});

test("profiles are read once for many checks, and again after a crash or a change of set", async (t) => {
  const instantiate = t.mock.method(WebAssembly, "instantiate");
  const engine = await Engine.start(module);
  const url = "https://profiles.example/OurPatient";
  const requiring = (name) => {
    const definition = {
      resourceType: "StructureDefinition",
      url,
      type: "Patient",
      derivation: "constraint",
      baseDefinition: "http://hl7.org/fhir/StructureDefinition/Patient",
      differential: { element: [{ path: `Patient.${name}`, min: 1 }] },
    };
    return engine.loadProfiles([{ name: "patient.json", content: JSON.stringify(definition) }]);
  };
  const patient = JSON.stringify({ resourceType: "Patient", meta: { profile: [url] } });
  const errorUnder = async (profiles) =>
    (await engine.check(patient, { profiles }))[0].findings.find(({ severity }) => severity === "error")?.message;
  const [first, second] = [await requiring("gender"), await requiring("birthDate")];
  const calls = t.mock.method(TextEncoder.prototype, "encodeInto");
  const loads = () => calls.mock.calls.filter((call) => call.arguments[0].startsWith("profiles")).length;
  for (let i = 0; i < 3; i++) assert.match(await errorUnder(second), /birthDate/);
  assert.equal(loads(), 0);
  assert.match(await errorUnder(first), /gender/);
  assert.equal(await errorUnder(undefined), undefined);
  await assert.rejects(engine.loadProfiles([{ name: "bad.json", content: "{" }]), /bad\.json/);
  assert.match(await errorUnder(first), /gender/);
  await assert.rejects(errorUnder({ ...first }), /loadProfiles/);

  const { exports } = await instantiate.mock.calls[0].result;
  new Uint8Array(exports.memory.buffer).fill(0xff);
  await assert.rejects(errorUnder(first));
  assert.match(await errorUnder(first), /gender/);
});
