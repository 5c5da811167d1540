// When the tools of mend.ts have work to do. The table of tools asks before any of them has loaded.
import type { Bench } from "../tool.ts";

export function hasSafeFix(bench: Bench): boolean {
  return bench.verdicts.some(({ findings }) => findings.some(({ fix }) => fix?.safe));
}
