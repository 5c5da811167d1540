// Finds the lines of the profiles and of the Applications' tables that speak of one element.
import { list } from "../../words.ts";
import type { Definition, Model } from "./model.ts";
import { childValue, type Element } from "./spot.ts";

export interface Demand {
  /** Starts a sentence: "The profile UKCore-Patient". */
  who: string;
  /** A word of the grammar in docs/formats.md, or "" when the element must be there. */
  test: string;
  value: string;
  /** When it holds, if not always. */
  when: string;
  /** True when official examples break it, so that it makes only a warning. */
  lenient?: boolean;
}

const tests =
  / (once|never|occurs|=|in|has>?|like|exactly|longest|at-least|at-most|piped|is|conforms|>|bound|extensible|holds|prefers|sliced|unchecked|extends|on|where|modifies)(?: |$)/;

export const lastPart = (url: string): string => url.replace(/\|.*/, "").replace(/.*\//, "");

interface Step {
  definition: Definition;
  element: Element | undefined;
}

/** Gives nothing unless one of the line's paths is the steps. */
function read(line: string, steps: Step[]): Omit<Demand, "who"> | undefined {
  const [constraint = "", meaning = ""] = line.trim().split(" -- ");
  const [, condition, rest = ""] = /^(?:if (.*?) then )?(.*)$/.exec(constraint) ?? [];
  const found = tests.exec(rest);
  const [test, value] = found ? [found[1] ?? "", rest.slice(found.index + found[0].length)] : ["", ""];
  for (const path of rest.slice(0, found?.index).split(" ")) {
    const parts = path.split(".").map((part) => part.split(":"));
    const fits = ([name, slice]: string[], index: number) => {
      const { definition, element } = steps[index] ?? {};
      if (name !== definition?.name && name !== definition?.stem) return false;
      // A profile names a slice of extensions for the end of its URL, more or less.
      const url = childValue(element, "url")?.toLowerCase();
      return !slice || name !== "extension" || url?.endsWith(slice.toLowerCase());
    };
    if (parts.length !== steps.length || !parts.every(fits)) continue;
    const slice = parts.findLast(([name, slice]) => slice && name !== "extension")?.[1];
    const isExpression = test === "holds" || test === "prefers";
    const when = (!isExpression && meaning) || (condition && `where ${condition}`) || (slice && `for ${slice}`) || "";
    return { test, value: isExpression ? meaning : value, when };
  }
  return undefined;
}

function ofDefinition(model: Model, url: string, steps: Step[]): Demand[] {
  const lines = model.definitions.get(url.replace(/\|.*/, "")) ?? [];
  const who = `The ${lines[0] === ". is Extension" ? "extension" : "profile"} ${lastPart(url)}`;
  return lines.flatMap((line) => {
    if (line.startsWith(". extends ")) return ofDefinition(model, line.slice(". extends ".length), steps);
    const demand = read(line, steps);
    return demand ? [{ who, ...demand }] : [];
  });
}

/** Names the payloads in a column of scopes, or those of them that belong to one Application. */
function payloads(model: Model, column: string, application: string | undefined): string {
  const scopes = model.tables.scopes.split("\n").map((line) => line.split("\t"));
  const bitsOf = (words = "") =>
    scopes.reduce((bits, [word = "", bit]) => (words.split(" ").includes(word) ? bits | Number(bit) : bits), 0);
  const [included, excluded] = column.split(" except ");
  const bits = bitsOf(included) & ~bitsOf(excluded);
  const kinds = new Map<string, string[]>();
  const others = new Set<string>();
  for (const [, bit, title] of scopes) {
    if (!title || !(bits & Number(bit))) continue;
    const [, number, kind = ""] = /Application (\d+) (.*)/.exec(title) ?? [];
    if (!number) others.add(title.replace("A", "a"));
    else if (!application || number === application) kinds.set(kind, [...(kinds.get(kind) ?? []), number]);
  }
  const names = [...kinds].map(([kind, numbers]) => `an Application ${list(numbers, "or")} ${kind}`);
  return list([...names, ...others], "or").replace("a", "A");
}

function ofApplications(model: Model, type: string, steps: Step[], application: string | undefined): Demand[] {
  return (model.applications.get(type) ?? []).flatMap((line) => {
    const [constraint = "", ...columns] = line.split(" |");
    const demand = read(constraint, steps);
    return columns.slice(0, demand ? 2 : 0).flatMap((column, index) => {
      const who = payloads(model, column, application);
      return demand && who ? [{ who, ...demand, lenient: index === 1 }] : [];
    });
  });
}

/** The number of the Application, from the use case anywhere in the body: a1t1 is in Application 1. */
function applicationOf(element: Element): string | undefined {
  if (childValue(element, "system")?.endsWith("/usecases-categories-bars")) {
    return /^a(\d+)t/i.exec(childValue(element, "code") ?? "")?.[1];
  }
  return element.children.map(applicationOf).find(Boolean);
}

/** What is asked of an element by the extension that it is in, its resource's profiles, and the Applications. */
export function demandsOf(model: Model, element: Element): Demand[] {
  const demands: Demand[] = [];
  const steps: Step[] = [];
  let owner = element;
  do {
    const definition = model.child(owner.parent, owner.name);
    if (!definition || !owner.parent) return demands;
    steps.unshift({ definition, element: owner });
    owner = owner.parent;
    if (model.typeOf(owner) === "Extension")
      demands.push(...ofDefinition(model, childValue(owner, "url") ?? "", steps));
  } while (!owner.type);

  const meta = owner.children.find((child) => child.name === "meta");
  for (const { name, value = "" } of meta?.children ?? []) {
    if (name === "profile") demands.push(...ofDefinition(model, value, steps));
  }
  let root = owner;
  while (root.parent) root = root.parent;
  return [...demands, ...ofApplications(model, owner.type, steps, applicationOf(root))];
}
