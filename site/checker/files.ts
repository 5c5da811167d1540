// Opening and dropping files.
import { button, h } from "../dom.ts";
import { callEngine } from "./engine-client.ts";

/** Far past the engine's own limit: this only keeps a mistaken drop, such as a video, out of memory. */
const mostBytes = 64 * 1024 * 1024;

/** Reads a file in whatever encoding it has. */
export async function readFile(file: File): Promise<string> {
  if (file.size > mostBytes)
    throw new Error(`It has ${Math.round(file.size / 1024 / 1024)} MB, too much for a request.`);
  return callEngine("decode", new Uint8Array(await file.arrayBuffer()));
}

export function openFileButton(open: (files: File[]) => void): HTMLElement {
  const input = h("input", { type: "file", multiple: true, hidden: true });
  input.addEventListener("change", () => {
    open([...(input.files ?? [])]);
    // Otherwise choosing the same file again would do nothing.
    input.value = "";
  });
  return h(
    "span",
    {},
    button("Open file", () => input.click()),
    input,
  );
}

export function acceptDrops(target: HTMLElement, open: (files: File[]) => void): void {
  const listen = (type: "dragover" | "dragleave" | "drop") =>
    target.addEventListener(
      type,
      (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        // The dialog of profiles takes its own drops.
        if (event.target instanceof Element && event.target.closest("dialog:has(.profiles)")) return;
        event.preventDefault();
        // CodeMirror would insert the file at the pointer, read as UTF-8.
        event.stopPropagation();
        target.classList.toggle("dropping", type === "dragover");
        if (type === "drop") open([...event.dataTransfer.files]);
      },
      { capture: true },
    );
  listen("dragover");
  listen("dragleave");
  listen("drop");
}
