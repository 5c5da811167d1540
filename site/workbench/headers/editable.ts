import type { DecodedHeader } from "../../../wasm/verdict.ts";
import type { Bench } from "../tool.ts";

/** A token's claims are decoded too, and so is a value pasted alone, but neither is the whole of a header. */
export function editableHeaders({ shown }: Bench): DecodedHeader[] {
  return shown?.fragment ? [] : (shown?.decoded ?? []).filter(({ name }) => /^[\w-]+$/.test(name));
}
