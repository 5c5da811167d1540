// The dialog and the side panel that a tool can open.
import { button, type Child, find, h } from "../dom.ts";
import type { Surface } from "./tool.ts";

export function openDialog(checker: HTMLElement, title: string, content: Child[]): Surface {
  const closing = new AbortController();
  const body = h("div", {}, ...content);
  const dialog = h("dialog", { "aria-label": title }, h("h2", {}, title), body);
  const close = () => {
    dialog.close();
    dialog.remove();
    closing.abort();
  };
  dialog.addEventListener("close", close);
  checker.append(dialog);
  dialog.showModal();
  return { body, closed: closing.signal, close };
}

export function openPanel(checker: HTMLElement, title: string, content: Child[], otherwise: () => void): Surface {
  const root = checker.getRootNode() as ShadowRoot;
  const opener = root.activeElement;
  const closing = new AbortController();
  const body = h("div", { class: "panel-body" }, ...content);
  const heading = h("h2", { tabindex: "-1" }, title);
  const panel = h(
    "section",
    { class: "panel", "aria-label": title },
    h("div", { class: "row" }, heading, button("Close", close, { "aria-label": `Close ${title}` })),
    body,
  );
  function close(): void {
    const focused = panel.contains(root.activeElement);
    panel.remove();
    closing.abort();
    if (!focused) return;
    if (opener instanceof HTMLElement) opener.focus();
    if (!root.activeElement) otherwise();
  }
  panel.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && !event.defaultPrevented) close();
  });
  find(checker, ".panes").append(panel);
  heading.focus();
  return { body, closed: closing.signal, close };
}
