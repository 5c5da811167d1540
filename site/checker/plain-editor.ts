// A textarea that stands in for the editor until that has loaded. Behind it lie its lines again, unseen,
// which carry the numbers and the marks and say where each line is.
import type { Fix, Range } from "../../wasm/verdict.ts";
import { fill, h } from "../dom.ts";
import type { EditorEvents, Field, Handover, Mark } from "./field.ts";
import { linesOf, spansIn } from "./positions.ts";

/** More lines would take too long to draw twice. */
const mostDrawn = 5000;

export class PlainEditor implements Field {
  readonly #area = h("textarea", { "aria-label": "Request", spellcheck: "false", autocomplete: "off" });
  readonly #lines = h("div", { class: "lines", "aria-hidden": "true" });
  readonly element = h("div", { class: "plain-editor" }, this.#lines, this.#area);
  #marks: Mark[] = [];
  #composing: Promise<unknown> | undefined;

  constructor(private readonly events: EditorEvents) {
    const area = this.#area;
    let whole = false;
    area.addEventListener("beforeinput", () => {
      whole = area.selectionEnd - area.selectionStart === this.length;
    });
    area.addEventListener("input", () => this.#changed(whole));
    area.addEventListener("scroll", () => this.#scrollTo(area.scrollTop));
    area.addEventListener("compositionstart", () => {
      this.#composing = new Promise((resolve) => area.addEventListener("compositionend", resolve, { once: true }));
    });
  }

  get length(): number {
    return this.#area.textLength;
  }

  get text(): string {
    return this.#area.value;
  }

  set text(text: string) {
    this.#area.value = text;
    this.#area.setSelectionRange(0, 0);
    this.#area.scrollTop = 0;
    this.#changed(true);
  }

  focus(): void {
    this.#area.focus();
  }

  mark(marks: Mark[]): void {
    this.#marks = marks;
    const doc = linesOf(this.text);
    const span = spansIn(doc);
    const draw = (_: unknown, index: number) => {
      const { from, text } = doc.line(index + 1);
      const mark = marks.find(({ line }) => line === index + 1);
      if (!mark) return h("div", {}, text);
      const [start, end] = [span(mark).from - from, span(mark).to - from];
      const parts = [text.slice(0, start), h("mark", {}, text.slice(start, end)), text.slice(end)];
      return h("div", { "data-severity": mark.severity }, ...parts);
    };
    this.element.style.setProperty("--digits", String(String(doc.lines).length));
    fill(this.#lines, ...Array.from({ length: doc.lines > mostDrawn ? 0 : doc.lines }, draw));
    this.#lines.scrollTop = this.#area.scrollTop;
  }

  applyFix(fix: Fix): void {
    const { from, to } = spansIn(linesOf(this.text))(fix);
    this.#area.setRangeText(fix.text, from, to, "select");
    this.#changed(false);
    this.focus();
    this.reveal(fix);
  }

  select(range: Range): void {
    const { from, to } = spansIn(linesOf(this.text))(range);
    this.#area.setSelectionRange(from, to);
    this.focus();
    this.reveal(range);
  }

  reveal({ line }: Range): void {
    const top = this.#drawn[line - 1]?.offsetTop;
    if (top !== undefined) this.#scrollTo(top - this.#area.clientHeight / 2);
  }

  /** Resolves when no character is half composed, which a change of field would lose. */
  async idle(): Promise<void> {
    await this.#composing;
  }

  handOver(): Handover {
    const { selectionStart, selectionEnd, selectionDirection, scrollTop } = this.#area;
    const [anchor, head] =
      selectionDirection === "backward" ? [selectionEnd, selectionStart] : [selectionStart, selectionEnd];
    const drawn = this.#drawn;
    const index = drawn.findIndex((line) => line.offsetTop + line.offsetHeight > scrollTop);
    const top = drawn[index]?.offsetTop;
    return {
      text: this.text,
      selection: { anchor, head },
      focused: (this.element.getRootNode() as ShadowRoot).activeElement === this.#area,
      marks: this.#marks,
      scroll:
        top === undefined
          ? { position: head, margin: this.#area.clientHeight / 2 }
          : { position: linesOf(this.text).line(index + 1).from, margin: top - scrollTop },
    };
  }

  get #drawn(): HTMLElement[] {
    return [...this.#lines.querySelectorAll<HTMLElement>("div")];
  }

  #scrollTo(top: number): void {
    if (this.#area.scrollTop !== top) this.#area.scrollTop = top;
    this.#lines.scrollTop = this.#area.scrollTop;
  }

  #changed(whole: boolean): void {
    this.mark([]);
    this.events.changed(whole);
  }
}
