// Measures everything but the native engine, and prints the table of docs/performance.md.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { brotliCompressSync, constants } from "node:zlib";
import { Fhir } from "fhir";
import { Engine } from "../../wasm/engine.ts";
import { binaryPath, wasmPath } from "../harness/artifacts.mjs";
import { startProgram } from "../harness/servers.mjs";
import { type Shapes, shapesAsText, shapesInWebAssembly } from "./faulty.ts";
import { keystrokeToVerdict } from "./keystroke.ts";
import { type Headers, peakMemory, Sender } from "./load.ts";
import { loadMedplum } from "./medplum.ts";
import { median, race } from "./timing.ts";
import { firstVisit, total } from "./visit.ts";
import { measureWorker } from "./worker.ts";

interface Input {
  /** Ours with findings, and NHS England's, which is empty when it is not at hand. */
  message: string;
  official: string;
  /** A message with no findings. */
  json: string;
  xml: string;
  tenfold: string;
  headers: Headers;
  /** The compiled cold.ts. */
  cold: string;
  nativeMessage: { milliseconds: number };
  native: { milliseconds: number; bytes: number };
  nativeTenfold: { milliseconds: number; bytes: number };
  go: string;
}

const folder = process.argv[2] ?? "";
const input: Input = JSON.parse(readFileSync(join(folder, "input.json"), "utf8"));
const { message, official, json, xml, tenfold, headers, native, nativeTenfold } = input;
const wasm = readFileSync(wasmPath);

const ms = (value: number) => `${value >= 100 ? Math.round(value) : value.toPrecision(3)} ms`;
const kb = (bytes: number) => `${Math.round(bytes / 1000)} KB`;
const row = (figure: string, measured: string, against = "", ratio?: number) =>
  console.log(`| ${figure} | ${measured} | ${against} | ${ratio === undefined ? "" : `${ratio.toFixed(2)}x`} |`);

function coldStarts(): { ours: number; medplum: number; steps: string } {
  const once = (...args: string[]): Record<string, number> =>
    JSON.parse(execFileSync("node", [input.cold, join(folder, "bundle.json"), ...args], { encoding: "utf8" }));
  const pairs = Array.from({ length: 9 }, () => [once(wasmPath), once()] as const);
  const time = (step: string, side: 0 | 1 = 0) => median(pairs.map((pair) => pair[side][step] ?? Number.NaN));
  const compiling = time("start") + time("check") - time("startAgain") - time("checkAgain");
  const steps = [
    `reading and validating ${ms(time("validate"))}`,
    `compiling ${ms(compiling)}`,
    `starting Go ${ms(time("startAgain"))}`,
    `decoding tables and checking ${ms(time("checkAgain"))}`,
  ];
  return { ours: time("total"), medplum: time("total", 1), steps: steps.join(", ") };
}

async function warmChecks() {
  const engine = await Engine.start(await WebAssembly.compile(wasm));
  const [fhir, medplum] = [new Fhir(), await loadMedplum()];
  // A validator that stopped at an error would look quicker than it is.
  for (const text of [json, xml]) assert.equal((await engine.check(text))[0]?.summary, "200 OK: validation.new");
  assert.equal((await engine.check(tenfold))[0]?.status, 200);
  assert.ok(fhir.validate(JSON.parse(json)).valid);
  for (const text of [message, official || message]) {
    assert.ok(((await engine.check(text))[0]?.findings.length ?? 0) >= 14);
  }
  const theirs = (text: string) => () => fhir.validate(JSON.parse(text));
  return race({
    message: () => engine.check(message),
    fhirMessage: theirs(message),
    official: () => official && engine.check(official),
    fhirOfficial: official ? theirs(official) : () => {},
    json: () => engine.check(json),
    xml: () => engine.check(xml),
    tenfold: () => engine.check(tenfold),
    fhir: theirs(json),
    medplum: () => medplum(json),
  });
}

function shapeRows(where: string, { ordinary, middle, worst }: Shapes): void {
  const against = `${official ? "official" : "our own"} messages: ${ms(ordinary)}`;
  const slowest = `${ms(worst.milliseconds)} (${worst.name})`;
  row(`A faulty megabyte ${where}, the slowest shape`, slowest, against, worst.milliseconds / ordinary);
  row("The same, the median shape", ms(middle), against, middle / ordinary);
}

async function receiver(): Promise<void> {
  const [receive, sender] = [await startProgram(binaryPath, ["receive", "--port", "0"]), new Sender(headers, json)];
  try {
    const rate = await sender.rate(`${receive.url}$process-message`, 2500);
    row("`receive`", `${Math.round(rate)} requests/s, peak memory ${peakMemory(receive.pid)}`);
  } finally {
    sender.close();
    await receive.stop();
  }
}

/** Runs the Go benchmark, and gives the time that the watcher and a plain proxy each add to a direct call. */
function watchLatency(): void {
  const args = ["test", "./cmd/barscheck/internal/watch", "-run=^$", "-bench=Latency", "-benchtime=2000x"];
  const output = execFileSync("go", args, { encoding: "utf8" });
  const time = (route: string) => Number(new RegExp(`([\\d.]+) ${route}-ms`).exec(output)?.[1]);
  const [watch, plain] = [time("watch") - time("direct"), time("plain") - time("direct")];
  row("Latency that `watch` adds", ms(watch), `a plain reverse proxy: ${ms(plain)}`, watch / plain);
}

const cold = coldStarts();
const warm = await warmChecks();
const compressed = brotliCompressSync(wasm, { params: { [constants.BROTLI_PARAM_LGWIN]: 24 } }).length;
const typing = await keystrokeToVerdict(json);

console.log(
  `\n${cpus().length} cores of ${cpus()[0]?.model}, ${input.go}, Node ${process.version}, Chromium ${typing.browser}.`,
);
console.log(`The bundle is ${kb(json.length)} as JSON and ${kb(xml.length)} as XML.\n`);
console.log("| Figure | barscheck | Against | Ratio |\n|---|---|---|---|");
const againstFhir = (figure: string, ours: number, theirs: number) =>
  row(figure, ms(ours), `fhir: ${ms(theirs)}`, ours / theirs);
againstFhir("Warm check in WebAssembly, a message with findings", warm.message, warm.fhirMessage);
if (official) againstFhir("The same, NHS England's own message", warm.official, warm.fhirOfficial);
againstFhir("The same, a denser message with no findings", warm.json, warm.fhir);
row("That last check", ms(warm.json), `@medplum/core: ${ms(warm.medplum)}`, warm.json / warm.medplum);
row("The same bundle as XML", ms(warm.xml), `our JSON: ${ms(warm.json)}`, warm.xml / warm.json);
againstFhir("Native check, a message with findings", input.nativeMessage.milliseconds, warm.fhirMessage);
shapeRows("in WebAssembly", await shapesInWebAssembly(join(folder, "megabytes"), await WebAssembly.compile(wasm)));
shapeRows("as the command line's text", await shapesAsText(join(folder, "megabytes")));
row("Load and first verdict", ms(cold.ours), `@medplum/core: ${ms(cold.medplum)}`, cold.ours / cold.medplum);
row("Its steps", cold.steps);
const visit = await firstVisit(json);
row("Bytes before the opening sample's verdict, with brotli", kb(total(visit.opening)));
row("Bytes before a verdict on the user's own text", kb(total(visit.own)));
row(
  "WebAssembly file with brotli",
  `${(compressed / 1e6).toFixed(2)} MB`,
  `uncompressed: ${(wasm.length / 1e6).toFixed(2)} MB`,
);
row("Ten times the entries, time in WebAssembly", ms(warm.tenfold), ms(warm.json), warm.tenfold / warm.json);
row(
  "Ten times the entries, memory allocated",
  kb(nativeTenfold.bytes),
  kb(native.bytes),
  nativeTenfold.bytes / native.bytes,
);
row("Keystroke to verdict in Chromium", ms(typing.milliseconds));
watchLatency();
await receiver();
await measureWorker(folder, headers, json, row);
