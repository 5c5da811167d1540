// Every scenario and acceptance case, with the native engine's verdicts. See cases/main.go.
import { execFileSync } from "node:child_process";

export const cases = JSON.parse(execFileSync("go", ["run", "./build/harness/cases"], { maxBuffer: 2 ** 28 }));

/** The first request of the gallery's sample of that title. */
export function sampleRequest(title) {
  const { requests } = cases.find(({ name }) => name.endsWith(`: ${title}`));
  return { ...requests[0], headers: requests[0].headers.filter(([name]) => !name.startsWith("Barscheck-")) };
}
