// The one engine of a page. It runs in a worker, which starts at the first call.
import type { Engine } from "../../wasm/engine.ts";
import { messageOf } from "../words.ts";
import type { Call, Failure, Method, Reply } from "./engine-messages.ts";

export class EngineFailure extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

const waiting = new Map<number, (reply: Reply) => void>();
let worker: Worker | undefined;
let lastId = 0;
let announceStart: () => void;

/** Resolves once the engine has answered a call, and so has no more use for the network. */
export const engineStarted = new Promise<void>((resolve) => {
  announceStart = resolve;
});

function startWorker(): Worker {
  const script = new URL(WORKER_FILE, import.meta.url);
  // A worker must come from the page's own origin; it may then import from ours.
  const started = new Worker(
    script.origin === self.origin
      ? script
      : URL.createObjectURL(new Blob([`importScripts(${JSON.stringify(script.href)})`], { type: "text/javascript" })),
  );
  started.addEventListener("message", ({ data: reply }: MessageEvent<Reply>) => {
    if ("failure" in reply && reply.failure.kind === "load") return abandon(reply.failure.message);
    waiting.get(reply.id)?.(reply);
    announceStart();
  });
  started.addEventListener("error", (event) => {
    event.preventDefault();
    abandon("Its worker could not be started.");
  });
  return started;
}

/** Fails every waiting call. The next call starts afresh. */
function abandon(message: string): void {
  worker?.terminate();
  worker = undefined;
  for (const [id, settle] of waiting) settle({ id, failure: { kind: "load", message, line: 0, column: 0 } });
}

/** Calls a method of the engine. It rejects only with an EngineFailure. */
export async function callEngine<Name extends Method>(
  method: Name,
  ...args: Parameters<Engine[Name]>
): Promise<Awaited<ReturnType<Engine[Name]>>> {
  const call: Call<Name> = { id: ++lastId, wasm: new URL(WASM_FILE, import.meta.url).href, method, args };
  const reply = await new Promise<Reply>((resolve) => {
    waiting.set(call.id, resolve);
    try {
      worker ??= startWorker();
      worker.postMessage(call);
    } catch (fault) {
      abandon(messageOf(fault));
    }
  });
  waiting.delete(call.id);
  if ("failure" in reply) throw new EngineFailure(reply.failure);
  return reply.result as Awaited<ReturnType<Engine[Name]>>;
}
