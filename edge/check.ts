// POST /check: pasted text in, verdicts out. It uses only web APIs, so Cloudflare and Netlify share it.
import { type Engine, InputError, maxMessageBytes } from "../wasm/engine.ts";
import { readBody } from "./body.ts";
import { openApi } from "./openapi.ts";
import { crashed, json, preflight, problem } from "./responses.ts";

function optionsOf(query: URLSearchParams): Record<string, string | boolean> {
  const options = [...new Set(query.keys())].map((name) => {
    const values = query.getAll(name);
    if (name === "detail") return [name, values.at(-1) !== "false"];
    return [name, name === "given" ? values.join(",") : values.at(-1)];
  });
  return Object.fromEntries(options);
}

export function description(): Response {
  return json(200, JSON.stringify(openApi, null, 2));
}

export async function check(request: Request, engine: () => Promise<Engine>): Promise<Response> {
  if (request.method === "OPTIONS") return preflight(request);
  if (request.method === "GET") return description();
  if (request.method !== "POST") return problem(405, "POST the text to check. GET gives the OpenAPI description.");
  try {
    const body = await readBody(request);
    if (!body) return problem(413, `The body is past barscheck's limit of ${maxMessageBytes / 1024 / 1024} MB.`);
    return json(200, await (await engine()).checkToJson(body, optionsOf(new URL(request.url).searchParams)));
  } catch (fault) {
    return fault instanceof InputError ? problem(400, fault.message, fault) : crashed();
  }
}
