// The OperationOutcome builder. The page arrives with its first outcome built; the engine loads at the first change.
import type { OutcomeInput } from "../../wasm/verdict.ts";
import { fill, find, h } from "../dom.ts";
import { messageOf } from "../words.ts";
import { loadChecker } from "./load-checker.ts";

export function enableBuilder(builder: HTMLElement): void {
  const form = find<HTMLFormElement>(builder, "form");
  const scenario = find<HTMLSelectElement>(form, "[name=scenario]");
  const diagnostics = find<HTMLTextAreaElement>(form, "[name=diagnostics]");
  const output = find(builder, ".built");
  const warnings = find(builder, ".warnings");
  let suggested = diagnostics.value;
  let latest = 0;

  function readForm(): OutcomeInput {
    const fields = new FormData(form);
    const field = (name: string) => String(fields.get(name) ?? "").trim();
    const { status, code = "", issueCode = "" } = scenario.selectedOptions[0]?.dataset ?? {};
    return {
      status: Number(status),
      code,
      issueCode,
      diagnostics: field("diagnostics"),
      requestId: field("requestId"),
      correlationId: field("correlationId"),
      format: field("format") === "xml" ? "xml" : "json",
    };
  }

  function warn(messages: string[]): void {
    const notices = messages.map((message) => h("p", { class: "notice" }, message));
    // The same warning is not announced again at every keystroke.
    if (messages.join("") !== warnings.textContent) fill(warnings, ...notices);
  }

  async function build(): Promise<void> {
    const turn = ++latest;
    builder.dataset.state = "building";
    const built = await loadChecker()
      .then(({ callEngine }) => callEngine("buildOutcome", readForm()))
      .catch((fault: unknown) => `No outcome could be built. ${messageOf(fault)}`);
    if (turn !== latest) return;
    builder.dataset.state = "settled";
    output.hidden = typeof built === "string";
    if (typeof built === "string") return warn([built]);
    find(output, "[data-part=head]").textContent = built.head;
    find(output, "[data-part=body]").textContent = built.body;
    warn(built.warnings);
  }

  form.addEventListener("input", ({ target }) => {
    // A new scenario brings its own wording, unless the reader has written some.
    if (target === scenario && [suggested, ""].includes(diagnostics.value)) {
      suggested = scenario.selectedOptions[0]?.dataset.diagnostics ?? "";
      diagnostics.value = suggested;
    }
    void build();
  });
  form.addEventListener("submit", (event) => event.preventDefault());
}
