// Reads the engine's tables of FHIR's types and codes. docs/formats.md and validator/fhir/r4/table.go have the formats.
import type { Tables } from "../../../wasm/engine.ts";
import type { Element } from "./spot.ts";

export interface Definition {
  /** Each type of a choice has its own name, and they share a stem: valueString and value[x]. */
  name: string;
  stem: string;
  /** A type's name, or the path of a backbone element. */
  type: string;
  cardinality: string;
  many: boolean;
  required: boolean;
  /** In XML it is an attribute. */
  attribute: boolean;
  binding?: string;
  targets?: string[];
}

export interface Code {
  system: string;
  code: string;
}

const cardinalities: Record<string, string> = { "?": "0..1", "!": "1..1", "*": "0..*", "+": "1..*" };

export const isPrimitive = (type: string): boolean => /^[a-z]/.test(type);

function byFirstWord(table: string, separator: string): Map<string, string[]> {
  const rows = table.split("\n").map((line) => line.split(separator));
  return new Map(rows.flatMap(([name, ...words]) => (name ? [[name, words]] : [])));
}

/** The lines under each [heading], without comments. */
export function blocks(table: string): Map<string, string[]> {
  const all = new Map<string, string[]>();
  let lines: string[] = [];
  for (const line of table.split("\n")) {
    if (line.startsWith("[")) {
      lines = [];
      all.set(line.slice(1, -1), lines);
    } else if (line && !line.startsWith("#")) lines.push(line);
  }
  return all;
}

export class Model {
  readonly #structures;
  readonly #valueSets;
  readonly barsSystems;
  readonly definitions;
  readonly applications;

  constructor(readonly tables: Tables) {
    this.#structures = byFirstWord(tables.structures, " ");
    this.#valueSets = byFirstWord(tables.valueSets, " ");
    this.barsSystems = byFirstWord(tables.codeSystems, "\t");
    this.definitions = blocks(tables.definitions);
    this.applications = blocks(tables.applications);
  }

  get resourceTypes(): string[] {
    const all = [...this.#structures].filter(([, [base]]) => base?.endsWith("Resource"));
    return all.map(([name]) => name).filter((name) => name !== "DomainResource");
  }

  elements(type: string, owner = type): Definition[] {
    const [base, ...words] = this.#structures.get(type) ?? [];
    const own = words.flatMap((word) => {
      const [, stem = "", mark = "", types = ""] = /^([^?!*+]+)(.)(.*)$/.exec(word) ?? [];
      return types.split("|").map((written): Definition => {
        const [, name = "", binding, targets] = /^([^=>]+)(?:=([^>]+))?(?:>(.+))?$/.exec(written) ?? [];
        const ending = name.replace(/^Simple/, "").replace(/^./, (first) => first.toUpperCase());
        return {
          name: stem.replace("[x]", ending),
          stem,
          type: name === "." ? `${type}.${stem}` : name,
          cardinality: cardinalities[mark] ?? "",
          many: "*+".includes(mark),
          required: "!+".includes(mark),
          attribute: (stem === "id" && type === "Element") || (stem === "url" && owner === "Extension"),
          binding,
          targets: targets?.split(","),
        };
      });
    });
    return base ? [...this.elements(base, owner), ...own] : [];
  }

  /** The definition of a child, which in JSON may be written _name. */
  child(parent: Element | undefined, name: string): Definition | undefined {
    return this.elements(this.typeOf(parent)).find((element) => element.name === name.replace(/^_/, ""));
  }

  /** The type whose elements an element may hold. It is "Resource" for one that has yet to say which. */
  typeOf(element: Element | undefined): string {
    if (!element) return "";
    const type = element.parent ? (this.child(element.parent, element.name)?.type ?? "") : "Resource";
    if (type === "Resource") return element.type && this.#structures.has(element.type) ? element.type : type;
    return isPrimitive(type) && type !== "xhtml" ? "Element" : type;
  }

  /** The codes of one of R4's required value sets, by its name. */
  required(name: string | undefined): Code[] {
    return (
      this.#valueSets
        .get(name ?? "")
        ?.join(" ")
        .split(" | ") ?? []
    ).flatMap((part) => {
      const [system = "", ...codes] = part.split(" ");
      return codes.map((code) => ({ system, code }));
    });
  }

  /** The codes of a value set or a code system that comes with the profiles, by its URL. */
  listed(url: string): Code[] {
    let all = this.required(url.replace("http://hl7.org/fhir/ValueSet/", ""));
    for (const line of this.definitions.get(url) ?? []) {
      const [verb, system = "", ...words] = line.split(" ");
      const codes = words.map((word) => word.replaceAll("\u00a0", " "));
      if (verb === "codes") all.push(...codes.map((code) => ({ system, code })));
      if (verb === "system" || verb === "set") all.push(...this.listed(system));
      if (verb === "except") all = all.filter((one) => one.system !== system || !codes.includes(one.code));
    }
    return all;
  }

  codesOf(system: string): string[] {
    const bars = this.barsSystems.get(system);
    if (bars?.length) return bars;
    const listed = this.listed(system);
    const all = listed.length > 0 ? listed : [...this.#valueSets.keys()].flatMap((name) => this.required(name));
    return all.filter((one) => one.system === system).map((one) => one.code);
  }
}
