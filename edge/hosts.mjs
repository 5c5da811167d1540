// Runs a worker that `go run ./build edge -write` has written, on each host's own runtime.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { startProgram } from "../build/harness/servers.mjs";

/** `modules` are more files of the folder. The first is the worker's entry in place of worker.js. */
export async function startWorkerd(folder, state, { modules = [], env = {} } = {}) {
  const added = modules.map((name) => `(name = "${name}", esModule = embed "${name}"),`).join("");
  const config = join(folder, "changed.capnp");
  writeFileSync(config, readFileSync(join(folder, "workerd.capnp"), "utf8").replace("modules = [", `$&${added}`));
  mkdirSync(join(folder, state), { recursive: true });
  const args = ["serve", config, "--socket-addr", "http=127.0.0.1:0", "--control-fd", "3"];
  const child = spawn(
    createRequire(import.meta.url)("workerd").default,
    [...args, "--directory-path", `state=${join(folder, state)}`],
    { env: { ...process.env, ...env }, stdio: ["ignore", "ignore", "pipe", "pipe"] },
  );
  const [closed, output] = [once(child, "close"), child.stderr.toArray()];
  const [listening] = await Promise.race([once(child.stdio[3], "data"), closed]);
  if (!Buffer.isBuffer(listening)) throw new Error(`workerd ended before it listened:\n${await output}`);
  return {
    url: `http://127.0.0.1:${JSON.parse(listening).port}/`,
    pid: child.pid,
    /** Ends it with no chance to tidy up, as a crash would. */
    async stop() {
      child.kill("SIGKILL");
      await closed;
    },
  };
}

/** Serves the Netlify function as Netlify does: its default export, under Deno, with no right to read files. */
export function startDeno(folder, modules = []) {
  const entry = join(folder, "serve.js");
  writeFileSync(
    entry,
    `${modules.map((name) => `import "./${name}";`).join("")}
    import handle from "./netlify/check.js"; Deno.serve({ hostname: "127.0.0.1", port: 0 }, handle);`,
  );
  const deno = resolve("node_modules/deno", process.platform === "win32" ? "deno.exe" : "deno");
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", NO_COLOR: "1" };
  return startProgram(deno, ["run", "--no-remote", "--no-code-cache", "--allow-net=127.0.0.1", entry], {
    cwd: folder,
    env,
  });
}
