// Lists what could be typed at a spot.
import { demandsOf } from "./demands.ts";
import { typeName } from "./explain.ts";
import { type Code, type Definition, isPrimitive, type Model } from "./model.ts";
import { childValue, type Element, type Spot } from "./spot.ts";

export interface Suggestion {
  label: string;
  detail?: string;
  /** What replaces the word and any closing quote, in two parts with the cursor between them. */
  insert: [string, string];
  /** True when there is more to choose at the cursor. */
  goesOn?: boolean;
  boost?: number;
}

const unquotedTypes = ["boolean", "decimal", "integer", "positiveInt", "unsignedInt"];

function member({ name, type, many }: Definition, { quote, opened }: Spot, rest: string): [string, string] {
  const key = `${opened ? "" : quote}${name}${quote}`;
  if (/^\s*:/.test(rest)) return [key, ""];
  const mark = unquotedTypes.includes(type) ? "" : quote;
  const [open, close] = isPrimitive(type) ? [mark, mark] : ["{", "}"];
  const comma = rest.trimStart().startsWith(quote) ? "," : "";
  return many ? [`${key}: [${open}`, `${close}]${comma}`] : [`${key}: ${open}`, close + comma];
}

function tag(name: string, type: string, { quote, element }: Spot, rest: string): [string, string] {
  if (/^(?:[ \t]+[\w:]+=|[ \t]*\/?>)/.test(rest)) return [name, ""];
  if (type === "xhtml") return [`${name} xmlns=${quote}http://www.w3.org/1999/xhtml${quote}>`, `</${name}>`];
  if (isPrimitive(type)) return [`${name} value=${quote}`, `${quote}/>`];
  if (type === "Extension") return [`${name} url=${quote}`, `${quote}></${name}>`];
  const namespace = name === type && !element.parent ? ` xmlns=${quote}http://hl7.org/fhir${quote}` : "";
  return [`${name}${namespace}>`, `</${name}>`];
}

function names(model: Model, spot: Spot, word: string, rest: string): Suggestion[] {
  const { element, format } = spot;
  const type = model.typeOf(element);
  const holdsResource = !element.parent || model.child(element.parent, element.name)?.type === "Resource";
  if (format === "xml" && holdsResource && (type === "Resource" || type === word)) {
    return model.resourceTypes.map((label) => ({ label, insert: tag(label, label, spot, rest) }));
  }
  const common = { cardinality: "1..1", many: false, required: true, attribute: false };
  const all =
    type === "Resource"
      ? [{ ...common, name: "resourceType", stem: "resourceType", type: "code" }]
      : model.elements(type);
  const taken = new Set(
    element.children.flatMap(({ name }) => (name === word ? [] : all.find((d) => d.name === name)?.stem)),
  );
  return all
    .filter((d) => (format === "xml" ? !d.attribute && (d.many || !taken.has(d.stem)) : !taken.has(d.stem)))
    .map((d) => ({
      label: d.name,
      detail: `${typeName(d)} ${d.cardinality}`,
      insert: format === "xml" ? tag(d.name, d.type, spot, rest) : member(d, spot, rest),
      goesOn: isPrimitive(d.type),
      boost: d.required ? 1 : 0,
    }));
}

/** The codes that FHIR or a profile binds an element to. */
function bound(model: Model, element: Element | undefined): Code[] {
  if (!element?.parent) return [];
  const sets = demandsOf(model, element).filter(({ test }) => test === "bound" || test === "extensible");
  return [
    ...model.required(model.child(element.parent, element.name)?.binding),
    ...sets.flatMap(({ value }) => model.listed(value)),
  ];
}

function values(model: Model, element: Element): string[] {
  const { name, parent } = element;
  if (name === "resourceType") return model.resourceTypes;
  const demands = demandsOf(model, element);
  const asked = demands.flatMap(({ test, value }) =>
    test === "in" ? value.split(" ") : test === "=" || test === "has" ? value : [],
  );
  if (model.child(parent, name)?.type === "boolean") return ["true", "false"];
  if (name === "profile" && parent?.name === "meta") return definitionsOf(model, parent.parent?.type);
  if (name === "url" && model.typeOf(parent) === "Extension") return [...asked, ...definitionsOf(model, "Extension")];
  if (model.typeOf(parent) !== "Coding") return [...asked, ...bound(model, element).map(({ code }) => code)];

  const codes = bound(model, parent?.name === "coding" ? parent.parent : parent);
  if (name === "system") return [...asked, ...codes.map(({ system }) => system), ...model.barsSystems.keys()];
  if (name !== "code") return asked;
  const system = childValue(parent, "system");
  if (!system) return [...asked, ...codes.map(({ code }) => code)];
  return [...codes.filter((one) => one.system === system).map(({ code }) => code), ...model.codesOf(system)];
}

function definitionsOf(model: Model, type: string | undefined): string[] {
  return [...model.definitions].flatMap(([url, lines]) => (lines[0] === `. is ${type}` ? url : []));
}

export function suggest(model: Model, spot: Spot, text: string): Suggestion[] {
  const { kind, element, quote, opened, closed, format } = spot;
  const end = spot.to + (closed ? quote.length : 0);
  const rest = text.slice(end, end + 400);
  if (kind === "name") return names(model, spot, text.slice(spot.from, spot.to), rest);
  if (kind === "header") {
    const { headers, careConnectHeaders } = model.tables;
    return [...new Set(`${headers} ${careConnectHeaders}`.match(/\S+/g))].map((label) => ({
      label,
      insert: [rest.startsWith(":") ? label : `${label}: `, ""],
    }));
  }
  const type = model.child(element.parent, element.name)?.type ?? "code";
  const mark = format === "json" && !opened && unquotedTypes.includes(type) ? "" : quote;
  return [...new Set(values(model, element))].map((value) => ({
    label: value,
    insert: [`${opened ? "" : mark}${value}${mark}`, ""],
  }));
}
