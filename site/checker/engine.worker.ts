import { Engine, InputError } from "../../wasm/engine.ts";
import { messageOf, sentence } from "../words.ts";
import type { Call, Failure, Reply } from "./engine-messages.ts";

let starting: Promise<Engine> | undefined;

async function start(address: string): Promise<Engine> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
  // Streaming insists on the right media type, which not every host gives.
  const module =
    response.headers.get("Content-Type") === "application/wasm"
      ? await WebAssembly.compileStreaming(response)
      : await WebAssembly.compile(await response.arrayBuffer());
  return Engine.start(module);
}

async function answer({ id, wasm, method, args }: Call): Promise<Reply> {
  let kind: Failure["kind"] = "load";
  try {
    starting ??= start(wasm);
    const engine = await starting;
    kind = "crash";
    return { id, result: await Reflect.apply(engine[method], engine, args) };
  } catch (fault) {
    const place = fault instanceof InputError ? { kind: "input" as const, line: fault.line, column: fault.column } : {};
    return { id, failure: { kind, message: sentence(messageOf(fault)), line: 0, column: 0, ...place } };
  }
}

addEventListener("message", async (event) => postMessage(await answer((event as MessageEvent<Call>).data)));
