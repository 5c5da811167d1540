import { keepSiteOnce } from "./offline.ts";
import { siteRoot } from "./site-root.ts";

type CheckerModule = typeof import("../checker/bars-check.ts");

/** Loads the checker and the engine's client, which a page does without until the reader asks to run something. */
export async function loadChecker(): Promise<CheckerModule> {
  const module: CheckerModule = await import(new URL(CHECKER_FILE, siteRoot).href);
  // Any sooner, and the copy of the site would compete with the engine for the network.
  void module.engineStarted.then(keepSiteOnce);
  return module;
}
