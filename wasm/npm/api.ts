// The npm package's functions. Node and browsers differ only in how they get the WebAssembly file.
import { Engine } from "../engine.ts";
import type { BuiltOutcome, Options, OutcomeInput, ProfileFile, Profiles, Verdict } from "../verdict.ts";

export interface Api {
  /** Gives a verdict for each message in the text. It rejects with an InputError when the text is unusable. */
  check(text: string | Uint8Array, options?: Options): Promise<Verdict[]>;
  /** Reads your own definitions once, for the option `profiles`. It rejects with an InputError that names a bad file. */
  loadProfiles(files: ProfileFile[]): Promise<Profiles>;
  /** Builds an OperationOutcome with its status line and headers. */
  buildOutcome(input: OutcomeInput): Promise<BuiltOutcome>;
}

export function api(bytes: () => Promise<BufferSource>): Api {
  let started: Promise<Engine> | undefined;
  const start = async () => Engine.start(await WebAssembly.compile(await bytes()));
  const engine = () => {
    started ??= start().catch((fault) => {
      started = undefined;
      throw fault;
    });
    return started;
  };
  return {
    check: async (text, options) => (await engine()).check(text, options),
    loadProfiles: async (files) => (await engine()).loadProfiles(files),
    buildOutcome: async (input) => (await engine()).buildOutcome(input),
  };
}
