// Servers for tests. Each listens on a free loopback port and is returned as { url, stop }.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { buildToolPath, sitePath } from "./artifacts.mjs";

/** Starts a program and waits until it prints its loopback address. */
export async function startProgram(program, args, options = {}) {
  const child = spawn(program, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
  const closed = once(child, "close");
  let output = "";
  const url = await new Promise((resolve, reject) => {
    const read = (chunk) => {
      output += chunk;
      const address = /(http:\/\/127\.0\.0\.1:\d+)\D/.exec(output);
      if (address) resolve(`${address[1]}/`);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    closed.then(() => reject(new Error(`${program} ended before it listened:\n${output}`)), reject);
  });
  return {
    url,
    pid: child.pid,
    output: () => output,
    async stop() {
      child.kill();
      await closed;
    },
  };
}

/** Serves the built site with the headers of a deployment. */
export function startSite(folder = sitePath) {
  return startProgram(buildToolPath, ["serve", "-dir", folder, "-port", "0"]);
}

/** Serves a Node request handler, for instance as a second origin. */
export async function startHandler(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    async stop() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
