// `npx barscheck serve`: the twin of site/server, whose tables the build writes to headers.json.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { parseArgs } from "node:util";

const site = new URL("site/", import.meta.url);

function handler(): (request: IncomingMessage, response: ServerResponse) => void {
  const headers: Record<string, Record<string, string>> = JSON.parse(
    readFileSync(new URL("headers.json", import.meta.url), "utf8"),
  );
  return (request, response) => {
    const [asked = "/"] = (request.url ?? "/").split("?");
    const path = asked.endsWith("/") ? `${asked}index.html` : asked;
    // Only a path in the table is read, so no request can reach outside the site.
    if (Object.hasOwn(headers, `${path}/index.html`)) {
      response.writeHead(301, { Location: `${path}/` }).end();
      return;
    }
    const file = Object.hasOwn(headers, path) ? path : "/404.html";
    response.writeHead(file === path ? 200 : 404, headers[file]).end(readFileSync(new URL(`.${file}`, site)));
  };
}

export async function serve(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: { port: { type: "string" }, help: { type: "boolean", short: "h" } } });
  if (values.help) return console.log("Usage: barscheck serve [--port PORT]");
  const server = createServer(handler());
  const listen = (port: number) => once(server.listen(port, "127.0.0.1"), "listening");
  await listen(Number(values.port ?? 8080)).catch(() => listen(0));
  console.log(`The playground is at http://127.0.0.1:${(server.address() as AddressInfo).port}/\nCtrl-C stops.`);
}
