import { type Api, api } from "./api.ts";

export { InputError } from "../engine.ts";

// The build makes this address a literal, which is the form that bundlers know to copy the file for.
export const { check, loadProfiles, buildOutcome }: Api = api(async () => {
  const response = await fetch(new URL(WASM_FILE, import.meta.url));
  if (!response.ok) throw new Error(`barscheck's WebAssembly file could not be fetched: ${response.status}.`);
  return response.arrayBuffer();
});
