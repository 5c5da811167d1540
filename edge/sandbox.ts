// One sandbox: a receiver whose memory lives in a Durable Object.
import { type HeldAnswer, type HeldRequest, InputError } from "../wasm/engine.ts";
import { type BodyFault, readBody } from "./body.ts";
import type { DurableObjectState, Environment } from "./cloudflare.ts";
import { engine } from "./engine.ts";
import { commonHeaders, crashed, problem, stalled } from "./responses.ts";
import { Store } from "./store.ts";

const day = 24 * 60 * 60;

export const sandboxPath = /^\/receiver\/([\w-]{1,64})(\/.*)?$/;

function requestOf(request: Request, body: Uint8Array | Exclude<BodyFault, "stalled">): Omit<HeldRequest, "held"> {
  const { host, origin, pathname, search } = new URL(request.url);
  const [, name, path = "/"] = sandboxPath.exec(pathname) ?? [];
  return {
    method: request.method,
    host,
    base: `${origin}/receiver/${name}`,
    target: path + search,
    headers: [...request.headers],
    tooLong: body === "too-long",
    unread: typeof body === "string" && body !== "too-long" ? body : undefined,
  };
}

/** The engine's refusal is about what is stored, and holds nothing of the request. */
function failure(fault: unknown): Response {
  if (!(fault instanceof InputError)) return crashed();
  return problem(500, `This sandbox cannot be opened: ${fault.message}. DELETE /receiver/{sandbox} empties it.`);
}

export class Sandbox {
  readonly #store: Store;
  /** The name of the engine's copy of the memory. It is set only while that copy is known to match the store. */
  #held: string | undefined;

  constructor(
    private readonly object: DurableObjectState,
    environment: Environment,
  ) {
    this.#store = new Store(object.storage, 1000 * (Number(environment.SANDBOX_SECONDS) || day));
  }

  async fetch(request: Request): Promise<Response> {
    const path = sandboxPath.exec(new URL(request.url).pathname)?.[2] ?? "/";
    if (request.method === "DELETE" && path === "/") {
      await this.#empty();
      return new Response(null, { status: 204, headers: commonHeaders });
    }
    const body = await readBody(request);
    if (body === "stalled") return stalled();
    // Nothing may come between the check and the record, or two copies of a message could both be first.
    const answer = await this.object.blockConcurrencyWhile(() =>
      this.#answer(requestOf(request, body), typeof body === "string" ? new Uint8Array() : body).catch(failure),
    );
    if (answer instanceof Response) return answer;
    if (answer.wait > 0) await new Promise((resolve) => setTimeout(resolve, answer.wait));
    const headers = new Headers([...commonHeaders, ...answer.headers, ["Vary", "Accept, Accept-Encoding"]]);
    // The runtime packs a body that has this header, and leaves the body out for HEAD.
    if (answer.gzip) headers.set("Content-Encoding", "gzip");
    return new Response(answer.body, { status: answer.status, headers });
  }

  async alarm(): Promise<void> {
    if (this.#store.hasExpired()) await this.#empty();
  }

  #empty(): Promise<void> {
    this.#held = undefined;
    return this.#store.empty();
  }

  async #answer(request: Omit<HeldRequest, "held">, body: Uint8Array): Promise<HeldAnswer> {
    // An alarm can be late, so the time is looked at too.
    await this.alarm();
    const [known, started] = [this.#held, await engine()];
    const held = known ?? crypto.randomUUID();
    this.#held = undefined;
    const answer =
      (known && (await started.receiveHeld({ ...request, held }, body))) ||
      (await started.receiveHeld({ ...request, held, ...this.#store.read() }, body));
    if (!answer) throw new Error("The engine did not take the stored memory.");
    // The runtime holds the answer back until this is on disk, and drops this object if that fails.
    await this.#store.write(answer.rows);
    this.#held = held;
    return answer;
  }
}
