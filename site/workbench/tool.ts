// What a tool of the workbench is, and what it gets. A tool imports only types from site/checker: its code is
// bundled apart, so it would get a second engine.
import type { Options, Profiles, Range, Verdict } from "../../wasm/verdict.ts";
import type { callEngine } from "../checker/engine-client.ts";
import type { Child } from "../dom.ts";

/** A row of tools.ts. */
export interface Tool {
  /** The words on its button. Its module gets the name, so that several rows can share one module. */
  name: string;
  label: string | ((bench: Bench) => string);
  /** `verdict` is under the banner, and the last two are at the top of those sections of the report. */
  place: "toolbar" | "menu" | "verdict" | "findings" | "decoded";
  /** Asked after each verdict. While it is false, a button is hidden and an item of the menu is disabled. */
  when?(bench: Bench): boolean;
  load(): Promise<ToolModule>;
}

export interface ToolModule {
  /** From `import styles from "./name.css"`. They join the checker's own. */
  styles?: string;
  /** It starts once the verdicts are those of the text. The message of whatever it throws is shown to the user. */
  run(bench: Bench, name: string): void | Promise<void>;
}

export type Edit = Range & { text: string };
export type Place = Pick<Range, "line" | "column">;

export interface Surface {
  /** The element that holds the content. */
  readonly body: HTMLElement;
  /** Aborted when it closes. Give it to `on`. */
  readonly closed: AbortSignal;
  /** Gives the focus back to where it was. */
  close(): void;
}

/** Lines and columns are the engine's: they start at 1, and columns count code points. */
export interface Bench {
  readonly text: string;
  /** The user's settings and profiles, as `check` takes them. */
  readonly options: Options;
  readonly verdicts: Verdict[];
  readonly shown: Verdict | undefined;
  /** False from a change until its verdicts. Their places hold only while it is true. */
  readonly upToDate: boolean;
  readonly cursor: Place;
  /** The root of the site, for links to the manual. A checker that was bundled into another page may have none. */
  readonly site: URL | undefined;

  /** Calls any method of wasm/engine.ts. The text may change before the answer comes. */
  call: typeof callEngine;
  /** Resolves when the verdicts are those of the text. */
  settled(): Promise<void>;

  /** Starts afresh, in one undo step. Without options the givens go. `show` picks a message by its index. */
  load(text: string, how?: { options?: Options; show?: number }): void;
  /** Changes the text in one undo step. The options and the shown message stay, and so does the view if it can. */
  replace(text: string): void;
  /** Makes edits that do not overlap, in one undo step. */
  edit(edits: Edit[]): void;
  useProfiles(profiles: Profiles | undefined): void;

  /** Selects a range, and takes the focus there unless `focus` is false. */
  select(range: Range, focus?: boolean): void;
  /** Scrolls to a range. */
  reveal(range: Range): void;
  focusEditor(): void;

  /** `verdicts` also comes when another message is shown. */
  on(event: "cursor" | "verdicts", listener: () => void, until?: AbortSignal): void;

  /** A modal dialog. The focus goes to a control with `autofocus`, or else to the first. */
  dialog(title: string, ...content: Child[]): Surface;
  /** A panel beside the editor, in place of the report. There is one at a time, and Escape closes it. */
  panel(title: string, ...content: Child[]): Surface;
  /** Shows a result under the toolbar until the next change, and has a screen reader say it. Call it after an edit. */
  announce(...message: Child[]): void;
}
