// What `go run ./build test` has built for the Node tests. They run with the checkout as their working folder.
import { existsSync, readdirSync } from "node:fs";
import { resolve } from "node:path";

function built(variable) {
  const path = process.env[variable];
  if (path === undefined) throw new Error(`${variable} is not set. Run this test with: go run ./build test FILE`);
  return path;
}

export const wasmPath = built("BARSCHECK_WASM");
export const binaryPath = built("BARSCHECK_BINARY");
export const sitePath = built("BARSCHECK_SITE");
export const buildToolPath = built("BARSCHECK_BUILD_TOOL");
/** Empty when the browser is the one that Playwright manages. */
export const browserPath = process.env.BARSCHECK_BROWSER ?? "";
/** The Firefox tests run only when this names one. */
export const firefoxPath = process.env.BARSCHECK_FIREFOX ?? "";

/** The built site's pages, as files relative to `sitePath`. */
export function pageFiles() {
  const files = readdirSync(sitePath, { recursive: true }).map((file) => file.replaceAll("\\", "/"));
  return files.filter((file) => file.endsWith(".html")).sort();
}

/** A folder of the material kept beside the checkout, and a `skip` option for the tests that read it. */
export function shared(folder) {
  const path = resolve("..", "shared", folder);
  return { path, skip: existsSync(path) ? false : `../shared/${folder} is absent` };
}
