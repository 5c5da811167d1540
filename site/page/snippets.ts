import { copyButton } from "../copy-button.ts";
import { find } from "../dom.ts";
import { siteRoot } from "./site-root.ts";

/** Snippets are written with this address, because the build cannot know where the site will be served. */
const standIn = "https://barscheck.example/";

export function enableSnippet(snippet: HTMLElement): void {
  const code = find(snippet, "pre");
  const texts = document.createTreeWalker(code, NodeFilter.SHOW_TEXT);
  for (let text = texts.nextNode(); text; text = texts.nextNode()) {
    text.nodeValue = text.nodeValue?.replaceAll(standIn, siteRoot.href) ?? null;
  }
  snippet.prepend(copyButton(snippet.dataset.copy || "Copy", code));
}
