// The dialog that writes a request from nothing.
import type { Choice, Order } from "../../wasm/engine.ts";
import { button, fill, h } from "../dom.ts";
import { messageOf } from "../words.ts";
import type { Bench } from "../workbench/tool.ts";

/** The dialog opens as it was last used. */
let last: Required<Order> = { name: "booking.new", useCase: "", service: "2000055555", as: "http", body: "json" };

const option = (value: string, label: string, chosen: string) =>
  h("option", { value, selected: value === chosen }, label);

function field(label: string, control: HTMLElement, wide = false): HTMLElement {
  return h("label", { class: wide ? "wide" : undefined }, h("span", {}, label), control);
}

function menu(chosen: string, labels: Record<string, string>): HTMLSelectElement {
  return h("select", {}, ...Object.entries(labels).map(([value, label]) => option(value, label, chosen)));
}

export async function openComposer(bench: Bench): Promise<void> {
  const choices = await bench.call("choices");
  const group = (label: string, members: Choice[]) =>
    h("optgroup", { label }, ...members.map((c) => option(c.name, `${c.title} (${c.operation ?? c.name})`, last.name)));
  const name = h(
    "select",
    { autofocus: true },
    group(
      "Workflows",
      choices.filter((c) => !c.operation),
    ),
    group(
      "Operations",
      choices.filter((c) => c.operation),
    ),
  );
  const useCase = h("select");
  const service = h("input", { value: last.service, required: true, autocomplete: "off", spellcheck: "false" });
  const as = menu(last.as, { http: "HTTP", curl: "curl", powershell: "PowerShell" });
  const body = menu(last.body, { json: "JSON", xml: "XML" });
  const problem = h("div", { class: "wide", role: "alert" });

  function offerUseCases(): void {
    const offered = choices.find((c) => c.name === name.value)?.useCases ?? [];
    const chosen = useCase.value || last.useCase;
    useCase.disabled = offered.length === 0;
    fill(
      useCase,
      ...offered.map(([code, title]) => option(code, `${code}: ${title}`, chosen)),
      useCase.disabled && option("", "This request has none", ""),
    );
  }
  name.addEventListener("change", offerUseCases);
  offerUseCases();

  const form = h(
    "form",
    { class: "compose" },
    h(
      "p",
      { class: "wide" },
      "Get a complete request, with fresh IDs and a made-up patient. It takes the place of the editor's text, and Undo brings that back. ",
      bench.site &&
        h(
          "a",
          { href: new URL("docs/compose/", bench.site).href, target: "_blank", rel: "noopener" },
          "About composing",
        ),
    ),
    field("Workflow or operation", name, true),
    field("Use case", useCase, true),
    field("Service ID", service, true),
    field("Form", as),
    field("Body", body),
    problem,
    h(
      "div",
      { class: "row wide" },
      h("button", { class: "primary" }, "Compose"),
      button("Cancel", () => dialog.close()),
    ),
  );
  const dialog = bench.dialog("Compose a request", form);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const order = {
      name: name.value,
      useCase: useCase.value,
      service: service.value.trim(),
      as: as.value,
      body: body.value,
    };
    try {
      const text = await bench.call("compose", order);
      if (dialog.closed.aborted) return;
      last = order;
      dialog.close();
      bench.load(text);
    } catch (fault) {
      fill(problem, h("p", { class: "notice" }, messageOf(fault)));
    }
  });
}
