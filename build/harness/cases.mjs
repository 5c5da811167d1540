// Every scenario and acceptance case, with the native engine's verdicts. See cases/main.go.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { wasmPath } from "./artifacts.mjs";

// The first test file of a run leaves them beside the engine, in the run's own folder, for the others.
const file = `${wasmPath}.cases.json`;
if (!existsSync(file)) {
  writeFileSync(file + process.pid, execFileSync("go", ["run", "./build/harness/cases"], { maxBuffer: 2 ** 28 }));
  renameSync(file + process.pid, file);
}

export const cases = JSON.parse(readFileSync(file, "utf8"));

/** Hides the UUIDs that the engine makes up for a text, which are all that may differ between two runs. */
export function settled(json, text) {
  return json.replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, (id) => (text.includes(id) ? id : "new"));
}

/** The first request of the gallery's sample of that title. */
export function sampleRequest(title) {
  const { requests } = cases.find(({ name }) => name.endsWith(`: ${title}`));
  return { ...requests[0], headers: requests[0].headers.filter(([name]) => !name.startsWith("Barscheck-")) };
}
