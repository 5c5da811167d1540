// One sandbox: a receiver whose memory lives in a Durable Object.
import type { SandboxAnswer } from "../wasm/engine.ts";
import { readBody } from "./body.ts";
import type { DurableObjectState, Environment } from "./cloudflare.ts";
import { engine } from "./engine.ts";
import { commonHeaders, crashed } from "./responses.ts";

/** All that is stored. `state` is the engine's own format, which has a version. */
interface Stored {
  state: string;
  expires: number;
}

const key = "memory";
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
    // Nothing may come between the check and the record, or two copies of a message could both be first.
    const answer = await this.object.blockConcurrencyWhile(() =>
      this.#answer(request, path + url.search, body).catch(() => undefined),
    );
    if (!answer) return crashed();
    if (answer.wait > 0) await new Promise((resolve) => setTimeout(resolve, answer.wait));
    const headers = [...commonHeaders, ...answer.headers];
    return new Response(request.method === "HEAD" ? null : answer.body, { status: answer.status, headers });
  }

  async alarm(): Promise<void> {
    if (!(await this.#stored())) await this.object.storage.deleteAll();
  }

  /** An alarm can be late, so the time is looked at too. */
  async #stored(): Promise<Stored | undefined> {
    const stored = await this.object.storage.get<Stored>(key);
    return stored && stored.expires > Date.now() ? stored : undefined;
  }

  async #answer(request: Request, target: string, body: Uint8Array | undefined): Promise<SandboxAnswer> {
    const { method, headers, url } = request;
    const state = (await this.#stored())?.state;
    const answer = await (await engine()).receive(
      { method, host: new URL(url).host, target, headers: [...headers], tooLong: !body, state },
      body ?? new Uint8Array(),
    );
    if (answer.state) {
      const expires = Date.now() + 1000 * (Number(this.environment.SANDBOX_SECONDS) || day);
      await this.object.storage.put(key, { state: answer.state, expires } satisfies Stored);
      await this.object.storage.setAlarm(expires);
    }
    return answer;
  }
}
