import { type Child, h } from "../dom.ts";

/** The site that served a script, unless a bundler or a copy has moved the script from its place there. */
export function siteOf(script: string): URL | undefined {
  const root = /^(.*\/)embed\/assets\/checker-[\da-f]{10}\.js(\?|$)/.exec(script)?.[1];
  return root ? new URL(root) : undefined;
}

/** The pages of the site that a checker links to, if it knows of a site. build/website/addresses.go lays them out. */
export class Addresses {
  constructor(readonly site: URL | undefined) {}

  rule(id: string): URL | undefined {
    return this.site && new URL(`docs/rules/#${encodeURIComponent(id)}`, this.site);
  }

  /** A pasted response may hold any code, and only the known ones have a page. */
  code(name: string): URL | undefined {
    if (!ERROR_CODES.split(" ").includes(name)) return undefined;
    return this.site && new URL(`docs/codes/${encodeURIComponent(name.toLowerCase())}/`, this.site);
  }
}

/**
 * A link, or only its words where there is no page. It opens in a new tab because the pasted text is stored
 * nowhere, and leaving the page would lose it.
 */
export function link(page: URL | undefined, words: string): Child {
  return page ? h("a", { href: page.href, target: "_blank", rel: "noopener noreferrer" }, words) : h("span", {}, words);
}
