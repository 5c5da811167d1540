// Says what an element is, and what BaRS asks of it.
import { list } from "../../words.ts";
import { type Demand, demandsOf, lastPart } from "./demands.ts";
import type { Definition, Model } from "./model.ts";
import type { Element, Spot } from "./spot.ts";

export interface Explanation {
  path: string;
  /** Its type and cardinality. */
  shape: string;
  sentences: string[];
}

const counts: Record<string, string> = {
  "0..1": "optional in FHIR",
  "1..1": "exactly one",
  "0..*": "any number",
  "1..*": "at least one",
};

const names = (value: string) => list(value.split(" ").map(lastPart), "or");

/** The words for each test that says something of one element. */
const wordings: Record<string, (value: string) => string> = {
  "": () => "needs it",
  once: () => "allows only one",
  never: (other) => (other ? `needs ${other} in its place` : "does not allow it"),
  occurs: (range) =>
    range === "1..1" ? "needs exactly one" : `needs ${range.replace("..*", " or more").replace("..", " to ")}`,
  "=": (value) => `needs "${value}"`,
  in: (value) => `needs ${list(value.split(" "), "or")}`,
  has: (value) => `needs one that is "${value}"`,
  "has>": (type) => `needs one that refers to ${names(type)}`,
  like: (pattern) => `needs it to match ${pattern}`,
  exactly: (value) => `needs exactly ${value}`,
  longest: (length) => `allows up to ${length} characters`,
  "at-least": (value) => `needs at least ${value}`,
  "at-most": (value) => `allows at most ${value}`,
  piped: (system) => `needs ${system || "a system"}, then | and an id`,
  is: (types) => `needs the type ${names(types)}`,
  conforms: (urls) => `needs it to meet ${names(urls)}`,
  ">": (types) => `needs it to refer to ${names(types)}`,
  bound: (url) => `needs a code from ${lastPart(url)}`,
  extensible: (url) => `needs a code from ${lastPart(url)}, unless none of them fits`,
  holds: (words) => `needs ${words}`,
  prefers: (words) => `would like ${words}`,
};

function sentence({ who, test, value, when, lenient }: Demand): string[] {
  const wording = wordings[test];
  const note = lenient ? " Official examples break this, so it is only a warning." : "";
  return wording ? [`${who} ${wording(value)}${when && ` ${when}`}.${note}`] : [];
}

export function typeName({ type }: Definition): string {
  return type.includes(".") ? "group" : type;
}

function pathOf(element: Element): string {
  return element.type ?? (element.parent ? `${pathOf(element.parent)}.${element.name}` : "");
}

export function explain(model: Model, spot: Spot, text: string): Explanation | undefined {
  if (spot.kind === "header") return undefined;
  const parent = spot.kind === "name" ? spot.element : spot.element.parent;
  const name = spot.kind === "name" ? text.slice(spot.from, spot.to) : spot.element.name;
  const definition = model.child(parent, name);
  if (!parent || !definition) return undefined;
  const codes = model.required(definition.binding).map(({ code }) => code);
  const shown = codes.length > 12 ? [...codes.slice(0, 10), `${codes.length - 10} more`] : codes;
  const sentences = [
    ...(codes.length > 0 ? [`FHIR allows ${list(shown, "or")}.`] : []),
    ...(definition.targets ? [`It refers to ${list(definition.targets, "or")}.`] : []),
    ...demandsOf(model, { name, parent, children: [] }).flatMap(sentence),
  ];
  return {
    path: `${pathOf(parent)}.${definition.name}`,
    shape: `${typeName(definition)}, ${definition.cardinality} (${counts[definition.cardinality]})`,
    sentences: [...new Set(sentences)],
  };
}
