// The shapes that the engine reads and writes. validator/rule holds their Go twins.

export type Severity = "error" | "warning" | "info";
export type Party = "api" | "receiver" | "ssp" | "provider";
export type Retry = "delivered" | "retry" | "retry-with-new-token" | "do-not-retry";

/** A receiver's own limits: the contents of a `--receiver` file. */
export interface Receiver {
  version?: 1;
  versions?: string[];
  useCases?: string[];
  maxSlotSearchDays?: number;
}

/** A definition or a Bundle of them, in JSON or XML, or the bytes of a FHIR package. Errors give the name. */
export interface ProfileFile {
  name: string;
  content: string | Uint8Array;
}

/** Your own definitions, as `loadProfiles` read them. */
export interface Profiles {
  /** How many definitions each file held, in order. */
  readonly counts: readonly number[];
}

export interface Options {
  /** `api` is the national API as the standard describes it, and `apigee` as its published proxy answers. */
  via?: "auto" | "api" | "apigee" | "direct";
  edition?: "2023" | "2026";
  standard?: "auto" | "bars" | "careconnect";
  given?: string[];
  coreOnly?: boolean;
  strict?: boolean;
  receiver?: Receiver;
  /** What `loadProfiles` gave. */
  profiles?: Profiles | undefined;
  /** An environment from Postman or Bruno, as its text or as parsed JSON. It fills in the variables of a collection. */
  env?: string | object | undefined;
  /** The clock, in RFC 3339. */
  now?: string;
  /** Adds `trace`, `givens` and `decoded` to each verdict. */
  detail?: boolean;
}

/** Lines and columns count from 1. A column counts code points. The end is exclusive. */
export interface Range {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

/** An edit that mends a finding: `text` replaces the range. */
export interface Fix extends Range {
  title: string;
  text: string;
  /** True when it changes only how something is written, so that Fix all applies it. */
  safe: boolean;
}

export interface Finding extends Range {
  severity: Severity;
  rule: string;
  message: string;
  /** The FHIRPath of the element, `http.NAME` for a header or parameter, or null. */
  expression: string | null;
  /** The bundle entry that the finding lies in, such as "CarePlan (entry 3)". */
  resource?: string;
  /** True for a warning or a note that NHS England's own example messages earn too. */
  inExamples?: boolean;
  fix?: Fix;
}

export interface Triple {
  status: number;
  code: string | null;
  issueCode: string | null;
}

export interface Alternative extends Triple {
  when: string;
}

export interface Step {
  /** A rule's id. One step stands for all the payload rules, and has "group-" and the id of their first group. */
  rule: string;
  /** The fault that the check looks for. */
  title: string;
  stage: "api" | "transit" | "receiver" | "ssp" | "provider";
  /** `assumed`: the text cannot show this fault. `not-reached`: an earlier check had stopped the request. */
  result: "passed" | "failed" | "assumed" | "not-reached";
}

/** A fact that no request shows and that would matter to this one. */
export interface Given {
  name: string;
  /** In plain words: "The slot has been taken". */
  title: string;
  set: boolean;
}

export interface DecodedHeader {
  name: string;
  value: string;
  line: number;
}

export interface OperationOutcome {
  resourceType: "OperationOutcome";
  id: string;
  meta?: { profile: string[] };
  issue: {
    severity: string;
    code: string;
    details?: { coding: { system: string; code: string; display?: string }[] };
    diagnostics?: string;
    expression?: string[];
  }[];
}

/** A pasted response, explained to the sender who got it. */
export interface Reading {
  producer: string;
  /** The rules that can give this triple. */
  scenarios: { rule: string; title: string }[];
  /** What the sender does now. */
  next: string;
  /** An example of the waits between retries, in seconds. Empty when there is no retry. */
  backoff: number[];
  log: string[];
  contact: string;
  /** Wording for the person at the screen, without codes. */
  endUser: string;
  /** Present when the request came before the response. `possible`: a given, such as an outage, would explain it. */
  comparison?: { expected: Triple; match: "same" | "alternative" | "possible" | "different"; text: string };
}

export interface Verdict extends Triple {
  /** A `resource` was pasted alone. Its status is always 200, so read `ok`. */
  kind: "request" | "response" | "resource";
  standard: "bars" | "careconnect";
  /** Who answers. A success comes from the API when no receiver sees the request. */
  source: Party;
  /** The rule that decided, or null on success. */
  rule: string | null;
  workflow: string | null;
  retry: Retry;
  /** True when a request gets a 2xx, or a response or a resource has no error. */
  ok: boolean;
  /** The verdict in one line. */
  summary: string;
  /** The reason for the answer, in a few sentences. */
  why: string;
  /** True when the standard is silent and the answer is barscheck's ruling. */
  ours: boolean;
  /** True for a status, an error code, a Base64 value or a JWT alone. It is only explained or decoded. */
  fragment?: true;
  /** What the text was read as: "raw HTTP", "curl", "a bundle alone". */
  form: string;
  /** The verb and the endpoint, such as "GET /Slot". */
  request: string;
  /** What a collection calls the request, after its folders: "Booking / Cancel". */
  name?: string;
  via: "api" | "apigee" | "direct" | "ssp";
  edition: "2023" | "2026";
  /** The two IDs as pasted, if they are UUIDs. */
  requestId: string | null;
  correlationId: string | null;
  /** The first and last lines of this message in the text. */
  line: number;
  endLine: number;
  outcome: OperationOutcome | null;
  /** The whole HTTP response as text. The body of a success is left out. Empty for a pasted response. */
  response: string;
  /** The finding that decided comes first. */
  findings: Finding[];
  /** How many more findings there were than a verdict holds. */
  findingsCut: number;
  /** How many errors there were, cut or not. A 2xx can have some: a validating receiver would refuse it. */
  errors: number;
  alternatives: Alternative[];
  assumptions: string[];
  /** Present when `kind` is "response". */
  reading?: Reading;
  trace?: Step[];
  givens?: Given[];
  decoded?: DecodedHeader[];
}

/** What to build an OperationOutcome from. */
export interface OutcomeInput {
  code: string;
  issueCode: string;
  /** Defaults to the status that goes with the code. */
  status?: number;
  diagnostics: string;
  /** Defaults to a fresh UUID. */
  id?: string;
  requestId?: string;
  correlationId?: string;
  format?: "json" | "xml";
}

export interface BuiltOutcome {
  status: number;
  /** The status line and the headers. */
  head: string;
  body: string;
  /** Reasons to think again about the diagnostics, such as an NHS number in them. */
  warnings: string[];
}
