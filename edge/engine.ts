// The isolate's one engine. It starts as the module loads, because a host allows a request far less processor time.
import { Engine, type SandboxRequest } from "../wasm/engine.ts";
import wasm from "./barscheck.wasm";

/** Made-up messages, from build/rehearsal.go. */
declare const REHEARSAL: { texts: string[]; requests: (SandboxRequest & { body: string })[] };

const started = await Engine.start(wasm instanceof WebAssembly.Module ? wasm : await WebAssembly.compile(wasm));

// Each function is compiled at its first call, and each of the engine's tables is read at its first use.
for (const text of REHEARSAL.texts) await started.checkToJson(text);

/** Does the same for the code that only a sandbox runs. */
export async function rehearseSandbox(): Promise<void> {
  for (const { body, ...request } of REHEARSAL.requests) {
    await started.receiveHeld({ ...request, held: "rehearsal", rows: [] }, new TextEncoder().encode(body));
  }
}

let isSeeded = false;

/** Call this only within a request. Before that a worker has no random bytes, so all would make the same IDs. */
export async function engine(): Promise<Engine> {
  if (!isSeeded) await started.seed();
  isSeeded = true;
  return started;
}
