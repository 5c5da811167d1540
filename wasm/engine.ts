// Runs the Go engine. The browser, Node and the edge worker all load it through this class.
import type { Graph } from "./graph.ts";
import { gunzip } from "./gunzip.ts";
import type { BuiltOutcome, Options, OutcomeInput, ProfileFile, Profiles, Range, Verdict } from "./verdict.ts";
import { wasi } from "./wasi.ts";

/** The text or an option is unusable. The line and the column are 0 when the fault has no place. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    message: string,
    readonly line = 0,
    readonly column = 0,
  ) {
    super(message);
  }
}

/** The limits of validator/paste, which a test compares. They spare copying a text that would be refused. */
export const maxMessageBytes = 10 * 1024 * 1024;
export const maxPasteBytes = 32 * 1024 * 1024;
/** That of validator.MaxProfileBytes. */
export const maxProfileBytes = 128 * 1024 * 1024;

export interface SandboxRequest {
  method: string;
  host: string;
  /** The path and the query. */
  target: string;
  headers: [string, string][];
  /** True when the body is past `maxMessageBytes`, and has not been read. */
  tooLong: boolean;
  /** Any other reason why there is no body. A body that was packed is given unpacked. */
  unread?: "unknown-encoding" | "broken-encoding" | "no-room" | undefined;
  /** The URL that the target follows, for links. */
  base?: string;
  /** What an earlier answer gave. */
  state?: string;
}

export interface SandboxAnswer {
  status: number;
  headers: [string, string][];
  body: string;
  /** How long to hold the answer back, in milliseconds. */
  wait: number;
  /** True when the sender accepts gzip. */
  gzip: boolean;
  /** Present when the state has changed. */
  state?: string;
}

/** What to compose. The command `barscheck new` has the same choices. */
export interface Order {
  name: string;
  useCase?: string;
  service?: string;
  as?: string;
  body?: string;
}

/** An accepted message, by its index in a text. */
export interface Earlier {
  text: string;
  index: number;
  options: Options;
}

export interface Choice {
  name: string;
  title: string;
  /** The verb and the path, unless it is a workflow. */
  operation?: string;
  /** Each code with its title. */
  useCases: [string, string][];
}

export interface Fixed {
  text: string;
  /** Each fix that was applied, with the line of its finding. */
  applied: { line: number; title: string }[];
  /** How many errors and warnings the text still has. */
  errors: number;
  warnings: number;
}

export interface Converted {
  text: string;
  /** What the other format has no place for, such as comments. */
  notes: string[];
}
/** The tables that the checks read, as text, for the editor. validator/internal/assist gathers them. */
export type Tables = Record<
  | "structures"
  | "valueSets"
  | "definitions"
  | "applications"
  | "scopes"
  | "codeSystems"
  | "headers"
  | "careConnectHeaders",
  string
>;

/** One entry of a sandbox's memory, under its ID. A null text asks for the row to be deleted. */
export type SandboxRow = [id: number, text: string | null];

/** A request to a sandbox whose memory the engine keeps between calls. */
export interface HeldRequest extends SandboxRequest {
  /** Names the engine's copy. After any failure, use a new name. */
  held: string;
  /** All the stored rows, in the order of their IDs. These, or a `state`, replace the copy. */
  rows?: SandboxRow[];
}

export interface HeldAnswer extends Omit<SandboxAnswer, "state"> {
  /** The rows that have changed, or all of them if the request had a `state`. */
  rows: SandboxRow[];
}

interface Exports {
  memory: WebAssembly.Memory;
  _initialize(): void;
  reserve(size: number): number;
  call(nameEnd: number, argumentsEnd: number, textEnd: number): number;
  resultLength(): number;
}

const encoder = new TextEncoder();
const decoder = new TextDecoder();

async function instantiate(module: WebAssembly.Module): Promise<Exports> {
  const instance = await WebAssembly.instantiate(
    module,
    wasi(module, () => go.memory),
  );
  const go = instance.exports as unknown as Exports;
  go._initialize();
  return go;
}

/** Writes the parts straight into the instance's memory, and reads the result from it. */
function invoke(go: Exports, name: string, json: string, text: string | Uint8Array): string {
  // A UTF-16 code unit is at most three bytes of UTF-8. For a long text, that much room would crowd a worker's memory.
  if (typeof text === "string" && text.length > 2 ** 20) text = encoder.encode(text);
  const size = name.length + 3 * json.length + (typeof text === "string" ? 3 : 1) * text.length;
  const address = go.reserve(size) >>> 0;
  const buffer = new Uint8Array(go.memory.buffer, address, size);
  const argumentsEnd = encoder.encodeInto(name + json, buffer).written;
  let length = text.length;
  if (typeof text === "string") length = encoder.encodeInto(text, buffer.subarray(argumentsEnd)).written;
  else buffer.set(text, argumentsEnd);
  const result = go.call(name.length, argumentsEnd, argumentsEnd + length) >>> 0;
  const resultLength = go.resultLength();
  return decoder.decode(new Uint8Array(go.memory.buffer, result, resultLength));
}

/** Files end to end, with the name and the length of each. */
interface Packed {
  files: [string, number][];
  bytes: Uint8Array;
}

async function pack(files: ProfileFile[]): Promise<Packed> {
  const parts: Uint8Array[] = [];
  const packed: Packed["files"] = [];
  let size = 0;
  for (const { name, content } of files) {
    if (typeof content !== "string" && !(content instanceof Uint8Array)) {
      throw new InputError(`${name}: its content must be a string or a Uint8Array`);
    }
    const bytes = typeof content === "string" ? encoder.encode(content) : content;
    const part = await gunzip(bytes, maxProfileBytes - size).catch(() => {
      throw new InputError(`${name}: it starts as gzip data, but is damaged or cut short`);
    });
    if (!part) {
      throw new InputError(
        `${name}: the profiles are past barscheck's limit of ${maxProfileBytes / 1024 / 1024} MB, unpacked`,
      );
    }
    size += part.length;
    parts.push(part);
    packed.push([String(name), part.length]);
  }
  return { files: packed, bytes: new Uint8Array(await new Blob(parts as BlobPart[]).arrayBuffer()) };
}

export class Engine {
  #go: Exports | undefined;
  /** The files of each set of profiles, and the one set that each instance has read. */
  readonly #packed = new WeakMap<Profiles, Packed>();
  readonly #loaded = new WeakMap<Exports, Packed>();

  private constructor(private readonly module: WebAssembly.Module) {}

  static async start(module: WebAssembly.Module): Promise<Engine> {
    const engine = new Engine(module);
    engine.#go = await instantiate(module);
    return engine;
  }

  /** The size of the instance's memory, in bytes. */
  get memorySize(): number {
    return this.#go?.memory.buffer.byteLength ?? 0;
  }

  /** Gives a verdict for each message in the text. Bytes may be in any common encoding. */
  async check(text: string | Uint8Array, options: Options = {}): Promise<Verdict[]> {
    return JSON.parse(await this.checkToJson(text, options));
  }

  /** The same, as JSON. */
  checkToJson(text: string | Uint8Array, options: Options | Record<string, unknown> = {}): Promise<string> {
    return this.#call("check", options, text, options.profiles as Profiles | undefined);
  }

  /** Reads definitions once, for any number of checks. A file may be JSON, XML or a FHIR package. */
  async loadProfiles(files: ProfileFile[]): Promise<Profiles> {
    const packed = await pack(files);
    const profiles: Profiles = JSON.parse(await this.#run((go) => this.#load(go, packed)));
    this.#packed.set(profiles, packed);
    return profiles;
  }

  /** Turns the bytes of a file into text. */
  async decode(bytes: Uint8Array): Promise<string> {
    return JSON.parse(await this.#call("decode", {}, bytes));
  }

  /** Gives the text with a retry of one of its requests at the end. */
  async resend(text: string, index: number, options: Options): Promise<string> {
    return JSON.parse(await this.#call("resend", { index, options }, text));
  }

  /** Gives the resources and the references in the body of one of the text's messages. */
  async graph(text: string, index: number, { env }: Options = {}): Promise<Graph> {
    return JSON.parse(await this.#call("graph", { index, options: { env } }, text));
  }

  /** Lists what can be composed, from nothing or as the next step after a message. */
  async choices({ text = "", ...after }: Partial<Earlier> = {}): Promise<Choice[]> {
    return JSON.parse(await this.#call("compose", after, text)).choices;
  }

  /** Gives a new request, or the earlier text with its next step at the end. That is empty if the text can take no more. */
  async compose(order: Order, { text = "", ...after }: Partial<Earlier> = {}): Promise<string> {
    return JSON.parse(await this.#call("compose", { ...order, ...after }, text)).text;
  }

  /** Applies every safe fix, and checks again until there is none. */
  async fix(text: string, options: Options = {}): Promise<Fixed> {
    return JSON.parse(await this.#call("fix", options, text, options.profiles));
  }

  /** Writes a resource, or the body of each message, as JSON or XML. It refuses what it would lose. */
  async convert(text: string, to: "json" | "xml", options: Pick<Options, "env"> = {}): Promise<Converted> {
    return JSON.parse(await this.#call("convert", { to, env: options.env }, text));
  }

  /** Indents a resource, or the body of each message. */
  async format(text: string, options: Pick<Options, "env"> = {}): Promise<string> {
    return JSON.parse(await this.#call("format", { env: options.env }, text));
  }

  async tables(): Promise<Tables> {
    return JSON.parse(await this.#call("tables", {}, ""));
  }

  /** Gives the edit that sets a header of one message, in the form that was pasted. */
  async setHeader(
    text: string,
    index: number,
    name: string,
    value: string,
    env?: Options["env"],
  ): Promise<Range & { text: string }> {
    return JSON.parse(await this.#call("header", { index, name, value, env }, text));
  }

  async buildOutcome(input: OutcomeInput): Promise<BuiltOutcome> {
    return JSON.parse(await this.#call("outcome", input, ""));
  }

  /** Answers one request as the sandbox receiver. */
  async receive(request: SandboxRequest, body: Uint8Array): Promise<SandboxAnswer> {
    return JSON.parse(await this.#call("receive", request, body));
  }

  /** The same, at a cost that does not grow with the memory. Gives null, and does nothing, when it needs the rows. */
  async receiveHeld(request: HeldRequest, body: Uint8Array): Promise<HeldAnswer | null> {
    return JSON.parse(await this.#call("receive", request, body));
  }

  /** Makes new IDs random, in an engine that was started where there were no random bytes. */
  async seed(): Promise<void> {
    await this.#call("seed", {}, crypto.getRandomValues(new Uint8Array(32)));
  }

  async #call(name: string, args: object, text: string | Uint8Array, profiles?: Profiles): Promise<string> {
    if (typeof text !== "string" && !(text instanceof Uint8Array)) {
      throw new InputError("The text must be a string or a Uint8Array. For an object, pass JSON.stringify(object).");
    }
    if (text.length > maxPasteBytes) {
      throw new InputError(`The text is past barscheck's limit of ${maxPasteBytes / 1024 / 1024} MB for one paste.`);
    }
    const packed = profiles && this.#packed.get(profiles);
    if (profiles && !packed) throw new InputError("The option profiles must be what loadProfiles gave.");
    const json = JSON.stringify(packed ? { ...args, profiles: true } : args);
    return this.#run((go) => {
      const loading = packed && this.#loaded.get(go) !== packed ? this.#load(go, packed) : "";
      return loading.startsWith("!") ? loading : invoke(go, name, json, text);
    });
  }

  #load(go: Exports, packed: Packed): string {
    const result = invoke(go, "profiles", JSON.stringify(packed.files), packed.bytes);
    if (!result.startsWith("!")) this.#loaded.set(go, packed);
    return result;
  }

  async #run(work: (go: Exports) => string): Promise<string> {
    const go = this.#go ?? (await instantiate(this.module));
    // If the call traps, the instance cannot be trusted, and the next call starts another.
    this.#go = undefined;
    const result = work(go);
    this.#go = go;
    if (!result.startsWith("!")) return result;
    const { message, line, column } = JSON.parse(result.slice(1));
    throw new InputError(message, line, column);
  }
}
