// The Netlify edge function. netlify.toml serves it at /check.
import { check } from "./check.ts";
import { engine } from "./engine.ts";

export default function handle(request: Request): Promise<Response> {
  return check(request, engine);
}
