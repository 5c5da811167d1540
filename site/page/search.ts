import { fill, find, h } from "../dom.ts";
import { fetchText } from "../fetch-text.ts";
import { count } from "../words.ts";
import { type Entry, rank, snippet } from "./ranking.ts";
import { siteRoot } from "./site-root.ts";

const mostResults = 20;

function result(entry: Entry, query: string): HTMLElement {
  return h(
    "li",
    {},
    h(
      "a",
      { href: new URL(entry.url, siteRoot).href },
      h("strong", {}, entry.title),
      h("small", {}, [entry.context, entry.keys].filter(Boolean).join(" · ")),
      h("span", {}, snippet(entry, query)),
    ),
  );
}

/** Searches as the reader types, in an index that is fetched at the first keystroke. */
export function enableSearch(form: HTMLFormElement): void {
  const input = find<HTMLInputElement>(form, "input");
  const status = h("p", { role: "status" });
  const list = h("ul");
  const panel = h("div", { class: "results", hidden: true }, status, list);
  let index: Promise<Entry[]> | undefined;
  form.append(panel);

  async function search(): Promise<void> {
    panel.hidden = input.value.trim() === "";
    if (panel.hidden) return;
    try {
      index ??= fetchText(new URL(form.dataset.index ?? "", location.href)).then(JSON.parse);
      const found = rank(await index, input.value);
      const cut = found.length > mostResults ? `, of which the best ${mostResults} are shown` : "";
      status.textContent =
        found.length > 0 ? count(found.length, "result") + cut : "Nothing found. Try a status, a code or one word.";
      fill(list, ...found.slice(0, mostResults).map((entry) => result(entry, input.value)));
    } catch {
      index = undefined;
      status.textContent = "The search index did not load. Check your connection.";
    }
  }

  input.addEventListener("input", search);
  input.addEventListener("click", search);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    await search();
    list.querySelector("a")?.focus();
  });
  form.addEventListener("keydown", (event) => {
    const stops: HTMLElement[] = [input, ...list.querySelectorAll("a")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      stops[stops.indexOf(event.target as HTMLElement) + step]?.focus();
    } else if (event.key === "Escape") {
      input.focus();
      panel.hidden = true;
    }
  });
  for (const type of ["click", "focusin"]) {
    document.addEventListener(type, ({ target }) => {
      const followed = type === "click" && list.contains(target as Node);
      if (followed || !form.contains(target as Node)) panel.hidden = true;
    });
  }
}
