/** The pages of the site that a checker links to. build/website/addresses.go lays them out. */
export class Addresses {
  constructor(readonly site: URL) {}

  rule(id: string): string {
    return new URL(`docs/rules/#${encodeURIComponent(id)}`, this.site).href;
  }

  /** A pasted response may hold any code, and only the known ones have a page. */
  code(name: string): string | undefined {
    if (!ERROR_CODES.split(" ").includes(name)) return undefined;
    return new URL(`docs/codes/${encodeURIComponent(name.toLowerCase())}/`, this.site).href;
  }
}

/** Links open in a new tab because the pasted text is stored nowhere, and leaving the page would lose it. */
export function newTab(href: string): Record<string, string> {
  return { href, target: "_blank", rel: "noopener noreferrer" };
}
