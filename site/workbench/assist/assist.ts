// Adds completion and explanations to the editor.
import {
  autocompletion,
  type Completion,
  type CompletionSource,
  pickedCompletion,
  startCompletion,
} from "@codemirror/autocomplete";
import { Prec, StateEffect, StateField } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, showTooltip, type Tooltip } from "@codemirror/view";
import { h } from "../../dom.ts";
import type { Bench } from "../tool.ts";
import { type Explanation, explain } from "./explain.ts";
import { Model } from "./model.ts";
import { spotAt } from "./spot.ts";
import { suggest } from "./suggest.ts";

export { default as styles } from "./assist.css";

/** Finding a spot reads the whole body, so in a longer text it waits to be asked. */
const longestUnasked = 1_000_000;

let model: Model | undefined;
const editors = new WeakMap<Bench, EditorView>();

async function loadModel(bench: Bench): Promise<Model> {
  model ??= new Model(await bench.call("tables"));
  return model;
}

function completions(bench: Bench): CompletionSource {
  return async ({ state, pos, explicit }) => {
    if (!explicit && state.doc.length > longestUnasked) return null;
    const text = state.doc.toString();
    const spot = spotAt(text, pos);
    // A list that opened on nothing would take the Enter that was meant for a new line.
    if (!spot || (!explicit && pos === spot.from && (!spot.opened || spot.kind === "header"))) return null;
    const known = await loadModel(bench).catch(() => undefined);
    const suggestions = known ? suggest(known, spot, text) : [];
    if (!explicit && suggestions.some(({ label }) => label === text.slice(spot.from, spot.to)) && spot.kind === "value")
      return null;
    const after = spot.to - pos + (spot.closed ? spot.quote.length : 0);
    const options = suggestions.map(
      ({ insert: [before, behind], goesOn, ...shown }): Completion => ({
        ...shown,
        apply(view, completion, from, to) {
          view.dispatch({
            changes: { from, to: to + after, insert: before + behind },
            selection: { anchor: from + before.length },
            annotations: pickedCompletion.of(completion),
            userEvent: "input.complete",
            scrollIntoView: true,
          });
          if (goesOn && before !== shown.label && behind) startCompletion(view);
        },
      }),
    );
    return { from: spot.from, options };
  };
}

async function explanationAt(bench: Bench, view: EditorView, place: number) {
  const { doc } = view.state;
  const text = doc.toString();
  const spot = spotAt(text, place);
  const explanation = spot && explain(await loadModel(bench), spot, text);
  return explanation && doc === view.state.doc
    ? { explanation, tooltip: tooltip(spot.from, spot.to, explanation) }
    : undefined;
}

function tooltip(pos: number, end: number, { path, shape, sentences }: Explanation): Tooltip {
  const dom = h(
    "div",
    { class: "explanation" },
    h("p", {}, h("code", {}, path), " ", h("span", { class: "quiet" }, shape)),
    ...sentences.map((sentence) => h("p", {}, sentence)),
  );
  return { pos, end, create: () => ({ dom, resize: false }) };
}

const pin = StateEffect.define<Tooltip | null>();

/** The explanation that was asked for by keyboard. It stays until the cursor moves. */
const pinned = StateField.define<Tooltip | null>({
  create: () => null,
  update(shown, { effects, docChanged, selection }) {
    const effect = effects.find((one) => one.is(pin));
    return effect ? effect.value : docChanged || selection ? null : shown;
  },
  provide: (field) => showTooltip.from(field),
});

/** Explains the element at the cursor. */
export async function run(bench: Bench): Promise<void> {
  const view = editors.get(bench);
  if (!view) return;
  view.focus();
  const { head, from, to } = view.state.selection.main;
  const found = await explanationAt(bench, view, Math.floor((from + to) / 2));
  if (!found) return bench.announce("Put the cursor in the name or the value of a FHIR element, then press F1.");
  const { path, shape, sentences } = found.explanation;
  const spoken = EditorView.announce.of([`${path}: ${shape}.`, ...sentences].join(" "));
  view.dispatch({ effects: [pin.of(found.tooltip), spoken, EditorView.scrollIntoView(head)] });
}

export function attach(bench: Bench, view: EditorView): void {
  editors.set(bench, view);
  const unpin = () => {
    const shown = view.state.field(pinned) !== null;
    if (shown) view.dispatch({ effects: pin.of(null) });
    return shown;
  };
  const ask = () => {
    run(bench).catch(() => bench.announce("The checker did not load, so it cannot explain this."));
    return true;
  };
  view.dispatch({
    effects: StateEffect.appendConfig.of([
      autocompletion({ override: [completions(bench)], icons: false }),
      hoverTooltip(
        async (_, place) => (await explanationAt(bench, view, place).catch(() => undefined))?.tooltip ?? null,
        { hideOnChange: true },
      ),
      pinned,
      Prec.high(
        keymap.of([
          { key: "F1", run: ask },
          { key: "Escape", run: unpin },
        ]),
      ),
      EditorView.domEventObservers({ blur: () => queueMicrotask(unpin) }),
      EditorView.editorAttributes.of({ class: "assisted" }),
    ]),
  });
}
