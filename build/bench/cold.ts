// Prints the milliseconds from nothing loaded to the first verdict, in a process of its own.
import { readFileSync } from "node:fs";
import { Engine } from "../../wasm/engine.ts";
import { loadMedplum } from "./medplum.ts";

const [bundle = "", wasm] = process.argv.slice(2);
const text = readFileSync(bundle, "utf8");
const start = performance.now();
if (wasm) await (await Engine.start(await WebAssembly.compile(readFileSync(wasm)))).check(text);
else (await loadMedplum())(text);
console.log(performance.now() - start);
