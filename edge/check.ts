// POST /check: pasted text in, verdicts out. It uses only web APIs, so Cloudflare and Netlify share it.
import { type Engine, InputError, maxMessageBytes } from "../wasm/engine.ts";
import { type BodyFault, readBody } from "./body.ts";
import { openApi } from "./openapi.ts";
import { commonHeaders, crashed, isPreflight, json, preflight, problem, stalled } from "./responses.ts";

const switches = ["detail", "strict", "coreOnly", "core-only"];

function isOn(name: string, value = ""): boolean {
  if (["", "true", "1"].includes(value)) return true;
  if (["false", "0"].includes(value)) return false;
  throw new InputError(`${name} must be true, false, 1 or 0, or have no value.`);
}

function optionsOf(query: URLSearchParams): Record<string, string | boolean> {
  const options = [...new Set(query.keys())].map((name) => {
    const values = query.getAll(name);
    if (switches.includes(name)) return [name, isOn(name, values.at(-1)?.trim().toLowerCase())];
    return [name, name === "given" ? values.join(",") : values.at(-1)];
  });
  return Object.fromEntries(options);
}

const refusals: Record<BodyFault, () => Response> = {
  "too-long": () => problem(413, `The body is past barscheck's limit of ${maxMessageBytes / 1024 / 1024} MB.`),
  "unknown-encoding": () => problem(415, "Content-Encoding must be gzip, or be left out.", ["Accept-Encoding", "gzip"]),
  "broken-encoding": () => problem(400, "Content-Encoding says gzip, but the body is not gzip data, or is cut short."),
  "no-room": () => problem(503, "Too many large bodies are being read at once. Send this again.", ["Retry-After", "1"]),
  stalled,
};

export function description(request: Request, verbs = "GET, HEAD, OPTIONS"): Response {
  if (request.method === "GET" || request.method === "HEAD") return json(200, JSON.stringify(openApi, null, 2));
  if (request.method === "OPTIONS")
    return new Response(null, { status: 204, headers: [...commonHeaders, ["Allow", verbs]] });
  return problem(405, "POST the text to /check. GET gives the OpenAPI description.", ["Allow", verbs]);
}

export async function check(request: Request, engine: () => Promise<Engine>): Promise<Response> {
  if (isPreflight(request)) return preflight(request);
  if (request.method !== "POST") return description(request, "GET, HEAD, POST, OPTIONS");
  try {
    const body = await readBody(request);
    if (typeof body === "string") return refusals[body]();
    return json(200, await (await engine()).checkToJson(body, optionsOf(new URL(request.url).searchParams)));
  } catch (fault) {
    if (!(fault instanceof InputError)) return crashed();
    return json(400, JSON.stringify({ error: { message: fault.message, line: fault.line, column: fault.column } }));
  }
}
