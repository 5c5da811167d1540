// What the checker needs of the place where its text is typed: first plain-editor.ts, then editor.ts.
import type { Finding, Fix, Range } from "../../wasm/verdict.ts";

export type Mark = Range & Pick<Finding, "severity" | "message">;

export interface EditorEvents {
  /** `whole` is true when all of the text was replaced, as by a paste. */
  changed(whole: boolean): void;
  cursorMoved(line: number): void;
}

export interface Field {
  readonly element: HTMLElement;
  readonly length: number;
  text: string;
  focus(): void;
  mark(marks: Mark[]): void;
  /** Makes the edit, and selects what it wrote. */
  applyFix(fix: Fix): void;
  /** Selects a range and takes the focus there. */
  select(range: Range): void;
  /** Scrolls to a range, and never scrolls the page around it. */
  reveal(range: Range): void;
}

/** All that the user would miss when one field takes the other's place. */
export interface Handover {
  text: string;
  selection: { anchor: number; head: number };
  focused: boolean;
  marks: Mark[];
  /** The start of a line, and how many pixels it lies below the top of the field. */
  scroll: { position: number; margin: number };
}
