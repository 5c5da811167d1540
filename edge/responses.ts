// Any page may call the worker: it has no cookies or credentials to protect.
export const commonHeaders: [string, string][] = [
  ["Access-Control-Allow-Origin", "*"],
  ["Access-Control-Expose-Headers", "*"],
  ["Cache-Control", "no-store"],
  ["X-Content-Type-Options", "nosniff"],
];

export function json(status: number, text: string, ...headers: [string, string][]): Response {
  return new Response(text, { status, headers: [...commonHeaders, ["Content-Type", "application/json"], ...headers] });
}

/** The worker's own refusal, as against a verdict. */
export function problem(status: number, message: string, ...headers: [string, string][]): Response {
  return json(status, JSON.stringify({ error: { message, line: 0, column: 0 } }), ...headers);
}

export function stalled(): Response {
  return problem(400, "The body did not arrive whole.");
}

/** Neither the fault nor the request is logged, since either could hold what was pasted. */
export function crashed(): Response {
  return problem(500, "The worker failed on this request. The next one starts afresh.");
}

export function isPreflight(request: Request): boolean {
  return request.method === "OPTIONS" && request.headers.has("Access-Control-Request-Method");
}

export function preflight(request: Request): Response {
  return new Response(null, {
    status: 204,
    headers: [
      ...commonHeaders,
      // Every verb passes, so that a page can see the 405 that a wrong one gets.
      ["Access-Control-Allow-Methods", request.headers.get("Access-Control-Request-Method") ?? "*"],
      // A wildcard would not cover Authorization.
      ["Access-Control-Allow-Headers", request.headers.get("Access-Control-Request-Headers") ?? "*"],
      ["Access-Control-Max-Age", "86400"],
    ],
  });
}
