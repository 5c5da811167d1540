// `npx barscheck`: cmd/barscheck itself, compiled for Node, so that its flags and output are the binary's.
import fs from "node:fs";
import path from "node:path";
import { serve } from "./serve.ts";

/** Go's own loader, wasm_exec.js, defines this. */
declare class Go {
  argv: string[];
  env: Record<string, string | undefined>;
  exit: (status: number) => void;
  importObject: WebAssembly.Imports;
  run(instance: WebAssembly.Instance): Promise<void>;
}

async function runGo(args: string[]): Promise<void> {
  Object.assign(globalThis, { fs, path });
  await import(new URL("wasm_exec.js", import.meta.url).href);
  const go = new Go();
  const { NO_COLOR = "", TERM = "", OS = "", WT_SESSION = "" } = process.env;
  Object.assign(go, { argv: ["barscheck", ...args], env: { NO_COLOR, TERM, OS, WT_SESSION }, exit: process.exit });
  const { instance } = await WebAssembly.instantiate(
    fs.readFileSync(new URL("cli.wasm", import.meta.url)),
    go.importObject,
  );
  await go.run(instance);
}

const args = process.argv.slice(2);
(args[0] === "serve" ? serve(args.slice(1)) : runGo(args)).catch((fault: Error) => {
  console.error(`barscheck: ${fault.message}`);
  process.exitCode = 2;
});
