import type { Options } from "../../wasm/verdict.ts";

/** The options that take one of a few words. The first is the default. */
const choices = {
  via: ["auto", "api", "apigee", "direct"],
  edition: ["2023", "2026"],
  standard: ["auto", "bars", "careconnect"],
} as const;

/** Takes the options from a share link or from attributes, and throws for a value that is not allowed. */
export function readOptions(source: Record<string, unknown>): Options {
  const options: Record<string, unknown> = {};
  for (const [name, allowed] of Object.entries(choices)) {
    const value = source[name];
    if (value === undefined || value === null) continue;
    if (!allowed.some((word) => word === value)) throw new Error(`${name} must be one of ${allowed.join(", ")}.`);
    options[name] = value;
  }
  if (Array.isArray(source.given)) options.given = source.given.map(String);
  if (source.coreOnly === true) options.coreOnly = true;
  if (source.strict === true) options.strict = true;
  if (typeof source.now === "string") options.now = source.now;
  return options;
}

export const optionAttributes = [...Object.keys(choices), "given", "core-only", "strict", "now"];

export function optionsFromAttributes(element: Element): Options {
  return readOptions({
    ...Object.fromEntries(optionAttributes.map((name) => [name, element.getAttribute(name)])),
    given: element.getAttribute("given")?.match(/[^\s,]+/g),
    coreOnly: element.hasAttribute("core-only"),
    strict: element.hasAttribute("strict"),
  });
}
