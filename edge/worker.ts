// The Cloudflare worker: /check, and a sandbox receiver under /receiver/{sandbox}/.
import { check, description } from "./check.ts";
import type { Environment } from "./cloudflare.ts";
import { engine, rehearseSandbox } from "./engine.ts";
import { crashed, isPreflight, preflight, problem } from "./responses.ts";
import { sandboxPath } from "./sandbox.ts";

export { Sandbox } from "./sandbox.ts";

await rehearseSandbox();

export default {
  async fetch(request: Request, environment: Environment): Promise<Response> {
    const { pathname } = new URL(request.url);
    if (isPreflight(request)) return preflight(request);
    if (pathname === "/check") return check(request, engine);
    if (pathname === "/" || pathname === "/openapi.json") return description(request);
    const name = sandboxPath.exec(pathname)?.[1];
    if (name) return environment.SANDBOXES.getByName(name).fetch(request).catch(crashed);
    return problem(
      404,
      "The routes are POST /check, GET /openapi.json and /receiver/{sandbox}/…, where a sandbox's name is up to 64 letters, digits, hyphens and underscores.",
    );
  },
};
