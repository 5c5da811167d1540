// Joins the engine's graph and a verdict's findings into what the drawing and the outline both show.
import type { Graph, Reference } from "../../wasm/graph.ts";
import type { Finding, Range, Severity } from "../../wasm/verdict.ts";
import { count } from "../words.ts";
import type { Place } from "../workbench/tool.ts";

/** A resource, or the far end of references that find none: `nowhere` is a fault, and `outside` need not be. */
export interface Item {
  kind: "resource" | "nowhere" | "outside";
  title: string;
  label: string;
  range: Range;
  focus: boolean;
  unreferenced: boolean;
  container: Item | undefined;
  findings: Finding[];
  outgoing: Link[];
  incoming: Link[];
}

export interface Link {
  reference: Reference;
  from: Item;
  /** Undefined when the resource is past the end of a list that was cut. */
  to: Item | undefined;
}

export interface Model {
  resources: Item[];
  links: Link[];
}

export const severities: Record<Severity, { noun: string; sign: string }> = {
  error: { noun: "error", sign: "✕" },
  warning: { noun: "warning", sign: "▲" },
  info: { noun: "note", sign: "i" },
};

export function holds(range: Range, { line, column }: Place): boolean {
  return (line - range.line || column - range.column) >= 0 && (line - range.endLine || column - range.endColumn) <= 0;
}

/** The innermost resource at a place. */
export function resourceAt(resources: Item[], place: Place): Item | undefined {
  return resources.filter(({ range }) => holds(range, place)).at(-1);
}

function item(kind: Item["kind"], title: string, label: string, range: Range): Item {
  const none = { focus: false, unreferenced: false, container: undefined };
  return { kind, title, label, range, ...none, findings: [], outgoing: [], incoming: [] };
}

/** The findings decide. Where they are silent, only a type and an id can name something outside the bundle. */
function farEnd(uses: Reference[], first: Reference, findings: Finding[]): Item {
  const told = findings.filter((finding) => uses.some((use) => holds(use, finding)));
  const isOutside =
    told.some(({ rule }) => rule === "payload-reference-outside") ||
    (/^[^#]+\/[^#]+$/.test(first.url) &&
      !told.some(({ rule, severity }) => rule === "payload-reference" || severity === "error"));
  if (!isOutside) return item("nowhere", "Leads nowhere", first.url, first);
  const type = /(?:^|\/)([A-Z][A-Za-z]+)\/[^/]+(?:\/_history\/.*)?$/.exec(first.url)?.[1];
  return item("outside", type ?? "A resource", "outside the bundle", first);
}

export function modelOf(graph: Graph, findings: Finding[]): Model {
  const resources: Item[] = [];
  for (const resource of graph.resources) {
    const isStart = resource.type === "MessageHeader" || (resources.length === 0 && graph.resourceCount === 1);
    resources.push({
      ...item("resource", resource.type, resource.label, resource),
      focus: resource.focus,
      unreferenced: resource.uses === 0 && !isStart,
      container: resources[resource.container ?? -1],
    });
  }
  for (const finding of findings) resourceAt(resources, finding)?.findings.push(finding);

  // "#a" means something else in each container.
  const keyOf = ({ url, from }: Reference) =>
    url.startsWith("#") ? `${graph.resources[from]?.container ?? from}${url}` : ` ${url}`;
  const unresolved = graph.references.filter(({ to }) => to === undefined);
  const ends = new Map<string, Item>();
  const endOf = (reference: Reference) => {
    const key = keyOf(reference);
    const uses = () => unresolved.filter((other) => keyOf(other) === key);
    const end = ends.get(key) ?? farEnd(uses(), reference, findings);
    ends.set(key, end);
    return end;
  };

  const links = graph.references.flatMap((reference) => {
    const from = resources[reference.from];
    if (!from) return [];
    const link = { reference, from, to: reference.to === undefined ? endOf(reference) : resources[reference.to] };
    from.outgoing.push(link);
    link.to?.incoming.push(link);
    return link;
  });
  return { resources, links };
}

export const isBroken = (link: Link): boolean => link.to?.kind === "nowhere";

/** How many findings an item has of each severity that it has any of. */
export function tallies({ findings }: Item): { severity: Severity; sign: string; size: number; words: string }[] {
  return (Object.keys(severities) as Severity[]).flatMap((severity) => {
    const size = findings.filter((finding) => finding.severity === severity).length;
    const { noun, sign } = severities[severity];
    return size ? { severity, sign, size, words: count(size, noun) } : [];
  });
}

export function leadNowhere(size: number): string {
  return `${count(size, "reference")} ${size === 1 ? "leads" : "lead"} nowhere`;
}
