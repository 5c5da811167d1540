// The editor is bundled apart, since CodeMirror is many times the size of the rest of the checker.
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { lintGutter, nextDiagnostic, previousDiagnostic, setDiagnostics } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import type { ChangeSpec } from "@codemirror/state";
import { Decoration, EditorView, highlightSpecialChars, keymap, lineNumbers, placeholder } from "@codemirror/view";
import type { Fix, Range } from "../../wasm/verdict.ts";
import type { EditorEvents, Field, Handover, Mark } from "./field.ts";
import { spansIn } from "./positions.ts";
import { syntax } from "./syntax.ts";

export { codemirror } from "./codemirror.ts";

/** A browser shows no selection in an editor that lacks the focus, as it does while the map is in use. */
const heldSelection = EditorView.decorations.compute(["selection"], ({ selection: { main } }) =>
  Decoration.set(main.empty ? [] : Decoration.mark({ class: "held" }).range(main.from, main.to)),
);

export class Editor implements Field {
  readonly view: EditorView;

  constructor(root: ShadowRoot, events: EditorEvents, { text, selection }: Handover) {
    this.view = new EditorView({
      // In a shadow root CodeMirror adopts its styles, which a strict Content-Security-Policy allows.
      root,
      doc: text,
      selection,
      extensions: [
        lintGutter(),
        lineNumbers(),
        history(),
        highlightSpecialChars(),
        search({ top: true }),
        syntax,
        heldSelection,
        EditorView.lineWrapping,
        placeholder("Paste a request here: raw HTTP, a curl command, a URL, or a bundle in JSON or XML."),
        // The tab index is redundant for browsers, but shows audit tools that the scrolling text can be reached.
        EditorView.contentAttributes.of({ "aria-label": "Request", tabindex: "0" }),
        // Tab is left alone, so that it moves the focus on.
        keymap.of([
          ...defaultKeymap,
          ...historyKeymap,
          ...searchKeymap,
          { key: "F8", run: nextDiagnostic, shift: previousDiagnostic },
        ]),
        EditorView.updateListener.of(({ docChanged, selectionSet, changes, startState, state, transactions }) => {
          if (docChanged) {
            let whole = false;
            changes.iterChangedRanges((from, to) => {
              whole ||= to - from === startState.doc.length;
            });
            events.changed(whole && !transactions[0]?.isUserEvent("tool"));
          }
          if (selectionSet) events.cursorMoved(state.doc.lineAt(state.selection.main.head).number);
        }),
      ],
    });
  }

  /** Carries on where the plain editor left off. The element must be in the page by now. */
  resume({ focused, marks, scroll }: Handover): void {
    this.mark(marks);
    if (focused) this.focus();
    this.#scrollTo(scroll.position, () => scroll.margin);
  }

  get element(): HTMLElement {
    return this.view.dom;
  }

  get length(): number {
    return this.view.state.doc.length;
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Replaces the text in one step, which Undo takes back. */
  set text(text: string) {
    this.view.dispatch({
      changes: { from: 0, to: this.length, insert: text },
      selection: { anchor: 0 },
      annotations: isolateHistory.of("full"),
    });
    this.view.scrollDOM.scrollTop = 0;
  }

  /** Changes parts of the text in one step, which Undo takes back. */
  change(changes: ChangeSpec): void {
    this.view.dispatch({ changes, userEvent: "tool", annotations: isolateHistory.of("full") });
  }

  focus(): void {
    this.view.focus();
  }

  mark(marks: Mark[]): void {
    const span = spansIn(this.view.state.doc);
    const diagnostics = marks
      .filter((mark) => mark.line > 0)
      .map((mark) => ({ ...span(mark), severity: mark.severity, message: mark.message }));
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  /** Makes the edit, which Undo takes back, and selects what it wrote. */
  applyFix(fix: Fix): void {
    const { from, to } = spansIn(this.view.state.doc)(fix);
    const insert = this.view.state.toText(fix.text);
    this.view.dispatch({
      changes: { from, to, insert },
      selection: { anchor: from, head: from + insert.length },
      effects: EditorView.scrollIntoView(from, { y: "center" }),
      annotations: isolateHistory.of("full"),
    });
    this.focus();
  }

  /** Selects a range and takes the focus there. */
  select(range: Range): void {
    const { from, to } = spansIn(this.view.state.doc)(range);
    this.view.dispatch({
      selection: { anchor: from, head: to },
      effects: EditorView.scrollIntoView(from, { y: "center" }),
    });
    this.element.scrollIntoView({ block: "nearest" });
    this.focus();
  }

  /** Scrolls the editor to a range. Unlike CodeMirror's scrollIntoView, it never scrolls the page around it. */
  reveal(range: Range): void {
    this.#scrollTo(spansIn(this.view.state.doc)(range).from, () => this.view.scrollDOM.clientHeight / 2);
  }

  /** Puts the line of a position some pixels below the top. */
  #scrollTo(position: number, margin: () => number): void {
    const { scrollDOM } = this.view;
    const scroll = (triesLeft: number) =>
      this.view.requestMeasure({
        read: (view) => view.lineBlockAt(Math.min(position, this.length)).top + view.documentPadding.top - margin(),
        write: (top) => {
          scrollDOM.scrollTop = top;
          // The heights of wrapped lines are estimates until they have been drawn.
          if (triesLeft > 0) requestAnimationFrame(() => scroll(triesLeft - 1));
        },
      });
    scroll(2);
  }
}
