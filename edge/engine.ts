import { Engine } from "../wasm/engine.ts";
import wasm from "./barscheck.wasm";

let started: Engine | undefined;

/** One engine for the isolate. It starts within a request, as a worker has no random bytes before that. */
export async function engine(): Promise<Engine> {
  started ??= await Engine.start(wasm instanceof WebAssembly.Module ? wasm : await WebAssembly.compile(wasm));
  return started;
}
