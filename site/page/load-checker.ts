import { keepSiteOffline } from "./offline.ts";
import { siteRoot } from "./site-root.ts";

type CheckerModule = typeof import("../checker/bars-check.ts");

/** Loads the editor and the engine's client, which a page does without until the reader asks to run something. */
export function loadChecker(): Promise<CheckerModule> {
  keepSiteOffline();
  return import(new URL(CHECKER_FILE, siteRoot).href);
}
