// embed/bars-check.js: the one address that other people's pages name. It loads the checker, whose name changes.
// A classic script from another origin cannot import by a relative address, and a module has no currentScript.
const script = document.currentScript as HTMLScriptElement | null;
const checkerFile = `../${CHECKER_FILE}`;
void import(script ? new URL(checkerFile, script.src).href : checkerFile);
