// build/website/bundle.go defines these.

/** The checker's stylesheet. */
declare const CHECKER_CSS: string;
/** The engine's worker and its WebAssembly file, relative to the checker's script. */
declare const WORKER_FILE: string;
declare const WASM_FILE: string;
/** The scripts of the editor and the workbench, relative to the checker's. */
declare const EDITOR_FILE: string;
declare const WORKBENCH_FILE: string;
/** The checker's script, relative to the root of the site. */
declare const CHECKER_FILE: string;
/** The error codes that have a page, with spaces between. */
declare const ERROR_CODES: string;
/** The files that every page loads, relative to the root of the site, with spaces between. */
declare const PAGE_FILES: string;
/** A hash of every file of the site. */
declare const SITE_VERSION: string;

/** The workbench imports a stylesheet as its text. */
declare module "*.css" {
  const text: string;
  export default text;
}
