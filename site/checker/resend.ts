// "Send again": repeats a request at the end of the paste, so that it meets the same receiver a second time.
import type { Verdict } from "../../wasm/verdict.ts";

const givenLine = /^\s*(?:#|\/\/)\s*@given\b/i;
const startOfBody = /^\s*[{<]/;

/** A bundle alone is taken to have fresh IDs, so a retry of it must show its own. The rest stay assumed. */
function headFor({ line, via }: Verdict): string[] {
  const assumed = [
    "Content-Type",
    "NHSD-Target-Identifier",
    "NHSD-End-User-Organisation",
    "NHSD-Requesting-Software",
    "NHSD-Requesting-Practitioner",
  ];
  return [
    "POST /$process-message HTTP/1.1",
    `X-Request-Id: 11111111-1111-4111-8111-${String(line).padStart(12, "0")}`,
    "X-Correlation-Id: 22222222-2222-4222-8222-222222222222",
    ...(via !== "direct" ? ["Authorization: Bearer {{assumed}}"] : []),
    ...assumed.map((name) => `${name}: {{assumed}}`),
    "",
  ];
}

/**
 * Returns the whole new text. A given describes one attempt, so the copy has none. Those that were ticked
 * for the first attempt are written above it, where they apply to it alone.
 */
export function withResend(text: string, verdict: Verdict, ticked: string[]): string {
  const lines = text.split("\n");
  let message = lines.slice(verdict.line - 1, verdict.endLine);
  const body = message.findIndex((line) => startOfBody.test(line));
  if (verdict.form === "a bundle alone" && verdict.standard === "bars" && body >= 0) {
    message = message.toSpliced(body, 0, ...headFor(verdict));
  }
  const first = [
    ...lines.slice(0, verdict.line - 1),
    ...(ticked.length > 0 ? [`# @given ${ticked.join(", ")}`] : []),
    ...message,
    ...lines.slice(verdict.endLine),
  ];
  const copy = message.filter((line) => !givenLine.test(line));
  return `${first.join("\n").trimEnd()}\n\n###\n\n${copy.join("\n").trimEnd()}\n`;
}
