import { button } from "./dom.ts";

/** A button that copies an element's text. Where the clipboard is refused, as in many frames, it selects the text. */
export function copyButton(label: string, source: HTMLElement): HTMLButtonElement {
  let reset: number | undefined;
  const element = button(
    label,
    async () => {
      try {
        await navigator.clipboard.writeText(source.textContent ?? "");
        element.textContent = "Copied";
      } catch {
        getSelection()?.selectAllChildren(source);
        element.textContent = "Selected: now copy it";
      }
      clearTimeout(reset);
      reset = window.setTimeout(() => {
        element.textContent = label;
      }, 2500);
    },
    { class: "copy", "aria-live": "polite" },
  );
  return element;
}
