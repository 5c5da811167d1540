import type { Host } from "../checker/host.ts";

/** The workbench fills this before it loads anything that imports CodeMirror. */
export const lent = {} as NonNullable<Awaited<Host["codemirror"]>>;
