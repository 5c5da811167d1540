// For the verdicts that the site's build gives, which show before the engine has loaded.
import type { Verdict } from "../../wasm/verdict.ts";

/** Compares all but the id of each outcome, which is new every time. */
export function sameVerdicts(first: Verdict[], second: Verdict[]): boolean {
  const text = (verdict: Verdict) => {
    const id = (verdict.outcome as { id?: string } | null)?.id;
    return id ? JSON.stringify(verdict).replaceAll(id, "") : JSON.stringify(verdict);
  };
  return first.map(text).join() === second.map(text).join();
}

/** A tab in the background draws no frames, and need not wait for one. */
export function afterNextFrame(): Promise<void> {
  return new Promise((resolve) => (document.hidden ? resolve() : requestAnimationFrame(() => setTimeout(resolve))));
}
