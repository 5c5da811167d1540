// Fix all, Format and Convert. Each changes the text in one undo step, and says what it did.
import type { Fixed } from "../../../wasm/engine.ts";
import type { EngineFailure } from "../../checker/engine-client.ts";
import { button, type Child, h } from "../../dom.ts";
import { count } from "../../words.ts";
import type { Bench } from "../tool.ts";
import styles from "./mend.css";

export { styles };

interface Rewritten {
  text: string;
  /** What to say. `changed` is false when the text was that way already. */
  say(changed: boolean): Child[];
}

const undo = " Undo in the editor takes it back.";
const mostListed = 100;

function listOf(applied: Fixed["applied"]): HTMLElement {
  const items = applied
    .slice(0, mostListed)
    .sort((a, b) => a.line - b.line)
    .map(({ line, title }) => h("li", {}, `Line ${line}: ${title}.`));
  const more = applied.length - mostListed;
  return h(
    "details",
    { class: "applied" },
    h("summary", {}, "What changed"),
    h("ul", {}, ...items, more > 0 && h("li", {}, `And ${count(more, "other")}.`)),
  );
}

async function fixAll(bench: Bench): Promise<Rewritten> {
  const { text, applied, errors, warnings } = await bench.call("fix", bench.text, bench.options);
  const left = [errors > 0 && count(errors, "error"), warnings > 0 && count(warnings, "warning")].filter(Boolean);
  const rest = left.length > 0 ? `Left for you: ${left.join(" and ")}.` : "No error or warning is left.";
  return {
    text,
    say: (changed) =>
      changed
        ? [h("p", {}, `Fixed ${count(applied.length, "problem")}. ${rest}${undo}`), listOf(applied)]
        : [`There is no safe fix to apply. ${rest}`],
  };
}

async function format(bench: Bench): Promise<Rewritten> {
  const text = await bench.call("format", bench.text, bench.options);
  return { text, say: (changed) => [changed ? `Formatted.${undo}` : "It is formatted already."] };
}

async function convert(bench: Bench, to: "json" | "xml"): Promise<Rewritten> {
  const { text, notes } = await bench.call("convert", bench.text, to, bench.options);
  const name = to.toUpperCase();
  return {
    text,
    say: (changed) => [changed ? [`Converted to ${name}.`, ...notes].join(" ") + undo : `It is ${name} already.`],
  };
}

function rewrite(bench: Bench, name: string): Promise<Rewritten> {
  if (name === "fix") return fixAll(bench);
  return name === "format" ? format(bench) : convert(bench, name === "to-xml" ? "xml" : "json");
}

export async function run(bench: Bench, name: string): Promise<void> {
  const before = bench.text;
  try {
    const { text, say } = await rewrite(bench, name);
    if (bench.text !== before) throw new Error("The text changed meanwhile, so it was left alone. Try again.");
    bench.replace(text);
    bench.announce(...say(text !== before));
  } catch (fault) {
    const { line, column, message } = (fault as Partial<EngineFailure>).failure ?? {};
    if (!line || !column) throw fault;
    const show = () => bench.select({ line, column, endLine: line, endColumn: column });
    bench.announce(h("p", { class: "notice" }, `${message} `, button(`Go to line ${line}`, show)));
  }
}
