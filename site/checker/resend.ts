// "Send again": repeats a request at the end of the paste, so that it meets the same receiver a second time.
import type { Verdict } from "../../wasm/verdict.ts";

const givenLine = /^\s*(?:#|\/\/)\s*@given\b/i;

/**
 * Returns the whole new text. A given describes one attempt, so the copy has none. Those that were ticked
 * for the first attempt are written above it, where they apply to it alone.
 */
export function withResend(
  text: string,
  { line, endLine }: Pick<Verdict, "line" | "endLine">,
  ticked: string[],
): string {
  const lines = text.split("\n");
  const copy = lines.slice(line - 1, endLine).filter((each) => !givenLine.test(each));
  if (ticked.length > 0) lines.splice(line - 1, 0, `# @given ${ticked.join(", ")}`);
  return `${lines.join("\n").trimEnd()}\n\n###\n\n${copy.join("\n").trimEnd()}\n`;
}
