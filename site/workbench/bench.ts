// Gives the tools their view of one checker.
import type { Options, Profiles, Range } from "../../wasm/verdict.ts";
import type { Host } from "../checker/host.ts";
import { spansIn } from "../checker/positions.ts";
import { type Child, fill, h } from "../dom.ts";
import { openDialog, openPanel } from "./surfaces.ts";
import type { Bench, Edit, Place, Surface } from "./tool.ts";

export class CheckerBench implements Bench {
  readonly status = h("div", { class: "announcement", "aria-live": "polite" });
  readonly call;
  readonly site;
  #panel: Surface | undefined;

  constructor(private readonly host: Host) {
    this.call = host.call;
    this.site = host.site;
    host.events.addEventListener("change", () => fill(this.status));
  }

  get text() {
    return this.host.field().text;
  }
  get options() {
    return this.host.state().options;
  }
  get verdicts() {
    return this.host.state().verdicts;
  }
  get shown() {
    return this.host.state().shown;
  }
  get upToDate() {
    return this.host.state().upToDate;
  }
  get cursor(): Place {
    const { doc, selection } = this.host.editor().view.state;
    const line = doc.lineAt(selection.main.head);
    const before = doc.sliceString(line.from, selection.main.head);
    return { line: line.number, column: [...(line.number === 1 ? before.replace(/^\uFEFF/, "") : before)].length + 1 };
  }

  async settled(): Promise<void> {
    while (!this.upToDate) {
      await new Promise((resolve) => this.host.events.addEventListener("verdicts", resolve, { once: true }));
    }
  }

  load(text: string, { options, show }: { options?: Options; show?: number } = {}): void {
    // The profiles are no setting, and would end up in a share link.
    const { profiles: _, ...settings } = options ?? {};
    this.host.load(text, options && settings, show);
  }

  replace(text: string): void {
    const [old, next] = [this.text, text.replace(/\r\n?/g, "\n")];
    if (old === next) return;
    let from = 0;
    let kept = 0;
    while (old[from] === next[from]) from++;
    while (from + kept < Math.min(old.length, next.length) && old.at(-1 - kept) === next.at(-1 - kept)) kept++;
    this.host.editor().change({ from, to: old.length - kept, insert: next.slice(from, next.length - kept) });
  }

  edit(edits: Edit[]): void {
    const span = spansIn(this.host.editor().view.state.doc);
    this.host.editor().change(edits.map((edit) => ({ ...span(edit), insert: edit.text })));
  }

  useProfiles(profiles: Profiles | undefined): void {
    this.host.useProfiles(profiles);
  }

  select(range: Range, focus = true): void {
    const editor = this.host.editor();
    if (focus) {
      editor.select(range);
      return;
    }
    const { from, to } = spansIn(editor.view.state.doc)(range);
    editor.view.dispatch({ selection: { anchor: to, head: from } });
    editor.reveal(range);
  }

  reveal(range: Range): void {
    this.host.field().reveal(range);
  }

  focusEditor(): void {
    this.host.field().focus();
  }

  on(event: "cursor" | "verdicts", listener: () => void, until?: AbortSignal): void {
    // CodeMirror refuses a change from within one of its updates.
    const later = () => queueMicrotask(() => until?.aborted || listener());
    this.host.events.addEventListener(event, later, until && { signal: until });
  }

  dialog(title: string, ...content: Child[]): Surface {
    return openDialog(this.host.element, title, content);
  }

  panel(title: string, ...content: Child[]): Surface {
    this.#panel?.close();
    this.#panel = openPanel(this.host.element, title, content, () => this.focusEditor());
    return this.#panel;
  }

  announce(...message: Child[]): void {
    fill(this.status, h("div", {}, ...message));
  }
}
