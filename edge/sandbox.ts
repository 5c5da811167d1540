// One sandbox: a receiver whose memory lives in a Durable Object.
import type { SandboxAnswer } from "../wasm/engine.ts";
import { type BodyFault, readBody } from "./body.ts";
import type { DurableObjectState, Environment } from "./cloudflare.ts";
import { engine } from "./engine.ts";
import { commonHeaders, crashed, stalled } from "./responses.ts";

/** The state is in the engine's own format, which has a version. */
interface Stored {
  /** Its first part. */
  state: string;
  /** How many more parts there are, each under a key of its own. */
  more?: number;
  expires: number;
}

const key = "memory";
/** A stored value may have 2 MB, and a character may take two bytes. */
const partLength = 500_000;
const partKeys = (count = 0) => Array.from({ length: count }, (_, index) => `${key}.${index + 1}`);
const day = 24 * 60 * 60;

export const sandboxPath = /^\/receiver\/([\w-]{1,64})(\/.*)?$/;

export class Sandbox {
  constructor(
    private readonly object: DurableObjectState,
    private readonly environment: Environment,
  ) {}

  async fetch(request: Request): Promise<Response> {
    const url = new URL(request.url);
    const path = sandboxPath.exec(url.pathname)?.[2] ?? "/";
    if (request.method === "DELETE" && path === "/") {
      await this.object.storage.deleteAll();
      return new Response(null, { status: 204, headers: commonHeaders });
    }
    const body = await readBody(request);
    if (body === "stalled") return stalled();
    // Nothing may come between the check and the record, or two copies of a message could both be first.
    const answer = await this.object.blockConcurrencyWhile(() =>
      this.#answer(request, path + url.search, body).catch(() => undefined),
    );
    if (!answer) return crashed();
    if (answer.wait > 0) await new Promise((resolve) => setTimeout(resolve, answer.wait));
    const headers = new Headers([...commonHeaders, ...answer.headers, ["Vary", "Accept, Accept-Encoding"]]);
    // The runtime packs a body that has this header, and leaves the body out for HEAD.
    if (answer.gzip) headers.set("Content-Encoding", "gzip");
    return new Response(answer.body, { status: answer.status, headers });
  }

  async alarm(): Promise<void> {
    if (!(await this.#stored())) await this.object.storage.deleteAll();
  }

  /** An alarm can be late, so the time is looked at too. */
  async #stored(): Promise<Stored | undefined> {
    const stored = await this.object.storage.get<Stored>(key);
    return stored && stored.expires > Date.now() ? stored : undefined;
  }

  async #answer(
    request: Request,
    target: string,
    body: Uint8Array | Exclude<BodyFault, "stalled">,
  ): Promise<SandboxAnswer> {
    const { method, headers } = request;
    const { host, origin, pathname } = new URL(request.url);
    const base = `${origin}/receiver/${sandboxPath.exec(pathname)?.[1]}`;
    const [state, tooLong] = [await this.#load(), body === "too-long"];
    const unread = typeof body === "string" && body !== "too-long" ? body : undefined;
    const answer = await (await engine()).receive(
      { method, host, base, target, headers: [...headers], tooLong, unread, state },
      typeof body === "string" ? new Uint8Array() : body,
    );
    if (answer.state) await this.#save(answer.state);
    return answer;
  }

  async #load(): Promise<string | undefined> {
    const stored = await this.#stored();
    const rest = await Promise.all(partKeys(stored?.more).map((name) => this.object.storage.get<string>(name)));
    return stored && stored.state + rest.join("");
  }

  async #save(state: string): Promise<void> {
    const { storage } = this.object;
    const expires = Date.now() + 1000 * (Number(this.environment.SANDBOX_SECONDS) || day);
    const part = (index: number) => state.slice(index * partLength, (index + 1) * partLength);
    const more = Math.ceil(state.length / partLength) - 1;
    // Parts that are no longer needed are emptied, as they may hold a deleted resource.
    const keys = partKeys(Math.max(more, (await storage.get<Stored>(key))?.more ?? 0));
    // Writes with no await between them are stored together or not at all.
    await Promise.all([
      storage.put(key, { state: part(0), more, expires } satisfies Stored),
      ...keys.map((name, index) => storage.put(name, part(index + 1))),
      storage.setAlarm(expires),
    ]);
  }
}
