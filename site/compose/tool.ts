import type { Bench } from "../workbench/tool.ts";
import { openComposer } from "./dialog.ts";
import { offerSteps } from "./steps.ts";

export { default as styles } from "./compose.css";

export function run(bench: Bench, name: string): Promise<void> {
  return name === "compose" ? openComposer(bench) : offerSteps(bench);
}
