// Lays out JSON by its tokens, so that numbers, escapes and the order of keys stay as they were written.

const tokens = /"(?:[^"\\]|\\.)*"|\{\s*\}|\[\s*\]|[^\s"{}[\],:]+|\S/g;

export function compact(json: string): string {
  return (json.match(tokens) ?? []).map((token) => (/^[{[]/.test(token) ? token.replace(/\s/g, "") : token)).join("");
}

export function indented(json: string): string {
  let depth = 0;
  const newLine = (change: number) => {
    depth += change;
    return `\n${"  ".repeat(depth)}`;
  };
  return compact(json).replace(tokens, (token) => {
    if (token === "{" || token === "[") return token + newLine(1);
    if (token === "}" || token === "]") return newLine(-1) + token;
    return token === "," ? `,${newLine(0)}` : token === ":" ? ": " : token;
  });
}

/** Says why a text is not a JSON object, if it is not. */
export function faultIn(json: string): string | undefined {
  if (!json.trim()) return "is empty. It needs a JSON object, in braces.";
  try {
    JSON.parse(json);
  } catch (fault) {
    return `is not valid JSON. ${(fault as SyntaxError).message.replace(/ in JSON at position \d+/, "")}.`;
  }
  return json.trimStart().startsWith("{") ? undefined : "needs a JSON object, in braces.";
}
