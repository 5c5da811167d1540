// Prints, as JSON, the milliseconds from nothing loaded to the first verdict, in a process of its own.
// For barscheck it gives each step too.
import { readFileSync } from "node:fs";
import { Engine } from "../../wasm/engine.ts";
import { loadMedplum } from "./medplum.ts";

const [bundle = "", wasm] = process.argv.slice(2);
const text = readFileSync(bundle, "utf8");
const times: Record<string, number> = {};

async function timed<Result>(step: string, work: () => Result): Promise<Awaited<Result>> {
  const start = performance.now();
  const result = await work();
  times[step] = performance.now() - start;
  return result;
}

async function startAndCheck(module: WebAssembly.Module, steps: [string, string]): Promise<void> {
  const engine = await timed(steps[0], () => Engine.start(module));
  await timed(steps[1], () => engine.check(text));
}

if (wasm) {
  const module = await timed("total", async () => {
    const module = await timed("validate", () => WebAssembly.compile(readFileSync(wasm)));
    await startAndCheck(module, ["start", "check"]);
    return module;
  });
  // A second instance does all that the first did, but finds its functions compiled.
  await startAndCheck(module, ["startAgain", "checkAgain"]);
} else {
  await timed("total", async () => (await loadMedplum())(text));
}
console.log(JSON.stringify(times));
