// What passes between the page and the engine's worker.
import type { Engine } from "../../wasm/engine.ts";

export type Method = Exclude<keyof Engine, "memorySize">;

export interface Call<Name extends Method = Method> {
  id: number;
  /** The address of the WebAssembly file, which a worker made from a blob cannot work out. */
  wasm: string;
  method: Name;
  args: Parameters<Engine[Name]>;
}

export interface Failure {
  /** `input`: the text is unusable. `load`: the engine did not start. `crash`: it failed on this call. */
  kind: "input" | "load" | "crash";
  message: string;
  line: number;
  column: number;
}

export type Reply = { id: number; result: unknown } | { id: number; failure: Failure };
