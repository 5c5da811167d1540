// The resources of a body and the references between them. validator/internal/graph writes it.
import type { Range } from "./verdict.ts";

/** The range of an entry's resource is that of the whole entry. */
export interface Resource extends Range {
  type: string;
  /** A name, a code or a status from the resource. It may be empty. */
  label: string;
  /** True when MessageHeader.focus points to it. */
  focus: boolean;
  /** How many references other resources make to it, listed or not. */
  uses: number;
  /** The index of the resource that it lies in. */
  container?: number;
}

/** The range is that of the URL. */
export interface Reference extends Range {
  /** From its resource down: "participant.actor". */
  path: string;
  url: string;
  from: number;
  /** Absent when it finds no resource. It may be past the end of a list that was cut. */
  to?: number;
}

/** The lists are in the order of the text, and are cut when long. The counts are of the whole. */
export interface Graph {
  resources: Resource[];
  references: Reference[];
  resourceCount: number;
  referenceCount: number;
}
