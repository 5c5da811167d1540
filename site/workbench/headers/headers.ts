// Edits the headers that hold Base64 as the JSON that they stand for.
import { button, fill, h } from "../../dom.ts";
import { list, messageOf } from "../../words.ts";
import type { Bench } from "../tool.ts";
import { editableHeaders } from "./editable.ts";
import { compact, faultIn, indented } from "./json.ts";

export { default as styles } from "./headers.css";

function encode(text: string): string {
  return btoa(Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join(""));
}

export function run(bench: Bench): void {
  const { text } = bench;
  const index = bench.shown ? bench.verdicts.indexOf(bench.shown) : -1;
  const fields = editableHeaders(bench).map(({ name, value }) => {
    const json = faultIn(value) ? value : indented(value);
    const rows = String(Math.min(json.split("\n").length + 1, 12));
    const box = h(
      "textarea",
      { rows, spellcheck: "false", autocapitalize: "off", "aria-describedby": `fault-${name}` },
      json,
    );
    return { name, box, before: box.value, fault: h("div", { id: `fault-${name}`, role: "alert" }) };
  });
  const failure = h("div", { role: "alert" });
  const notice = (message: string) => h("p", { class: "notice" }, message);

  async function apply(): Promise<void> {
    const changed = fields.filter(({ box, before }) => box.value !== before);
    for (const field of fields) {
      const fault = changed.includes(field) && faultIn(field.box.value);
      fill(field.fault, fault && notice(`${field.name} ${fault}`));
      field.box.ariaInvalid = String(Boolean(fault));
    }
    const faulty = fields.find(({ box }) => box.ariaInvalid === "true");
    if (faulty) return faulty.box.focus();
    const edits = await Promise.all(
      changed.map(({ name, box }) =>
        bench.call("setHeader", text, index, name, encode(compact(box.value)), bench.options.env),
      ),
    );
    if (dialog.closed.aborted) return;
    if (bench.text !== text)
      throw new Error("The text has changed since this opened. Copy your edit, and open this again.");
    dialog.close();
    if (!edits[0]) return;
    bench.edit(edits);
    bench.focusEditor();
    bench.reveal(edits[0]);
    bench.announce(
      `Encoded ${list(
        changed.map(({ name }) => name),
        "and",
      )}.`,
    );
  }

  const dialog = bench.dialog(
    "Edit the Base64 headers",
    h("p", {}, "Each header is shown decoded. Apply encodes those that you change, and puts them back in the request."),
    ...fields.flatMap(({ name, box, fault }) => [h("label", { class: "header-field" }, name, box), fault]),
    failure,
    h(
      "div",
      { class: "row header-actions" },
      button("Apply", () => apply().catch((fault) => fill(failure, notice(messageOf(fault)))), { class: "primary" }),
      button("Cancel", () => dialog.close()),
    ),
  );
}
