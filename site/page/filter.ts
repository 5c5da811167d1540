import { find } from "../dom.ts";
import { count } from "../words.ts";
import { terms } from "./ranking.ts";

/** Filters a table's rows by words, and by the data attribute that each menu is named for. */
export function enableFilter(container: HTMLElement): void {
  const form = find<HTMLFormElement>(container, "form");
  const rows = Array.from(container.querySelectorAll<HTMLElement>("tbody tr"), (row) => ({
    row,
    text: (row.textContent ?? "").toLowerCase(),
  }));

  function filter(): void {
    const words = terms(find<HTMLInputElement>(form, "input").value);
    const menus = [...form.querySelectorAll("select")].filter((menu) => menu.value !== "");
    for (const { row, text } of rows) {
      row.hidden =
        !words.every((word) => text.includes(word)) || menus.some((menu) => row.dataset[menu.name] !== menu.value);
    }
    const shown = rows.filter(({ row }) => !row.hidden).length;
    find(form, "[role=status]").textContent = `Showing ${shown} of ${count(rows.length, "triple")}`;
  }

  form.addEventListener("input", filter);
  form.addEventListener("submit", (event) => event.preventDefault());
  filter();
}
