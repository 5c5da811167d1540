import { readFile } from "node:fs/promises";
import { type Api, api } from "./api.ts";

export { InputError } from "../engine.ts";
export type * from "../verdict.ts";

export const { check, loadProfiles, buildOutcome }: Api = api(() => readFile(new URL(WASM_FILE, import.meta.url)));
