import type { Bench } from "../workbench/tool.ts";
import { ProfilesDialog } from "./dialog.ts";

export { default as styles } from "./profiles.css";

/** A dialog holds its files for as long as its checker lasts. */
const dialogs = new WeakMap<Bench, ProfilesDialog>();

export function add(bench: Bench, files: File[]): void {
  const dialog = dialogs.get(bench) ?? new ProfilesDialog(bench);
  dialogs.set(bench, dialog);
  dialog.open(files);
}

export function run(bench: Bench): void {
  add(bench, []);
}
