import { Engine, InputError } from "../../wasm/engine.ts";
import type { Options, Profiles } from "../../wasm/verdict.ts";
import { messageOf, sentence } from "../words.ts";
import type { Call, Failure, Reply } from "./engine-messages.ts";

let starting: Promise<Engine> | undefined;
/** The profiles that were loaded last. The page has only a copy, which the engine would not know. */
let profiles: Profiles | undefined;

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
    for (const options of args as (Options | undefined)[]) {
      if (options?.profiles && profiles) options.profiles = profiles;
    }
    const result = await Reflect.apply(engine[method], engine, args);
    if (method === "loadProfiles") profiles = result as Profiles;
    return { id, result };
  } catch (fault) {
    const place = fault instanceof InputError ? { kind: "input" as const, line: fault.line, column: fault.column } : {};
    // The fault in a profile starts with its file's name, which must keep its case.
    const message = method === "loadProfiles" ? messageOf(fault) : sentence(messageOf(fault));
    return { id, failure: { kind, message, line: 0, column: 0, ...place } };
  }
}

addEventListener("message", async (event) => postMessage(await answer((event as MessageEvent<Call>).data)));
