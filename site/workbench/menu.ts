// A menu button, with the keys of the ARIA pattern.
import { button, h } from "../dom.ts";

export function menu(label: string, items: HTMLElement[]): HTMLElement {
  const list = h("div", { role: "menu", id: "tools-menu", "aria-label": label, hidden: true }, ...items);
  const opener = button(label, () => (list.hidden ? open(0) : close()), {
    "aria-haspopup": "menu",
    "aria-expanded": "false",
    "aria-controls": list.id,
  });
  const element = h("div", { class: "menu" }, opener, list);

  function show(shown: boolean): void {
    list.hidden = !shown;
    opener.setAttribute("aria-expanded", String(shown));
  }
  function open(index: number): void {
    show(true);
    // It hangs from whichever side of the button leaves it room.
    const room = opener.getBoundingClientRect().right - (element.parentElement?.getBoundingClientRect().left ?? 0);
    list.classList.toggle("from-left", room < list.offsetWidth);
    items.at(index % items.length)?.focus();
  }
  function close(): void {
    opener.focus();
    show(false);
  }

  for (const item of items) {
    item.setAttribute("role", "menuitem");
    item.tabIndex = -1;
    // The menu closes first, so that a dialog gives the focus back to its button.
    item.addEventListener("click", () => item.ariaDisabled !== "true" && close(), { capture: true });
  }
  // Safari gives a clicked button no focus, so the menu would close under the pointer.
  element.addEventListener("mousedown", (event) => event.preventDefault());
  element.addEventListener("focusout", ({ relatedTarget }) => {
    if (!element.contains(relatedTarget as Node | null)) show(false);
  });
  element.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const at = items.indexOf(event.target as HTMLElement);
    const next = [...items.slice(at + 1), ...items.slice(0, at + 1)];
    const typed = next.find((item) => item.textContent?.charAt(0).toLowerCase() === event.key.toLowerCase());
    if (event.key === "ArrowDown") open(at + 1);
    else if (event.key === "ArrowUp") open(Math.max(at, 0) - 1);
    else if (list.hidden) return;
    else if (event.key === "Home") open(0);
    else if (event.key === "End") open(-1);
    else if (event.key === "Escape") close();
    else if (typed) typed.focus();
    else return;
    event.preventDefault();
  });
  return element;
}
