// The controls that change the answer without changing the text.
import type { Given, Options } from "../../wasm/verdict.ts";
import { button, fill, h } from "../dom.ts";

export class Settings {
  readonly element: HTMLElement;
  #options: Options = {};
  #givens: Given[] = [];

  readonly #via = this.#select("via", {
    auto: "Automatic",
    api: "Via the API",
    apigee: "Via Apigee",
    direct: "Direct",
  });
  readonly #edition = this.#select("edition", { "2023": "2023", "2026": "2026" });
  readonly #standard = this.#select("standard", { auto: "Automatic", bars: "BaRS", careconnect: "Care Connect" });
  readonly #strict = h("input", { type: "checkbox" });
  readonly #coreOnly = h("input", { type: "checkbox" });
  readonly #givenList = h("div", { class: "givens" });
  readonly #whatIf = h(
    "fieldset",
    { class: "what-if", id: "what-if", hidden: true },
    h("legend", {}, "What if… (facts that no request shows)"),
    this.#givenList,
    h("label", {}, this.#coreOnly, "The receiver follows only the Core workflows"),
  );
  readonly #toggle = button("What if…", () => this.#toggleWhatIf(), {
    "aria-expanded": "false",
    "aria-controls": "what-if",
  });

  constructor(private readonly changed: () => void) {
    this.#coreOnly.addEventListener("change", () => this.#change({ coreOnly: this.#coreOnly.checked }));
    this.#strict.addEventListener("change", () => this.#change({ strict: this.#strict.checked }));
    this.element = h(
      "div",
      { class: "settings" },
      h(
        "div",
        { class: "row" },
        h("label", { class: "choice" }, "Standard", this.#standard),
        h("label", { class: "choice" }, "Route", this.#via),
        h("label", { class: "choice" }, "Edition", this.#edition),
        h(
          "label",
          { title: "A receiver that validates payloads: the first error decides the verdict" },
          this.#strict,
          "Strict",
        ),
        this.#toggle,
      ),
      this.#whatIf,
    );
  }

  /** Puts another control beside these. */
  add(control: HTMLElement): void {
    this.#toggle.after(control);
  }

  get options(): Options {
    return this.#options;
  }

  set options(options: Options) {
    this.#options = options;
    this.#via.value = options.via ?? "auto";
    this.#edition.value = options.edition ?? "2023";
    this.#standard.value = options.standard ?? "auto";
    this.#strict.checked = options.strict ?? false;
    this.#coreOnly.checked = options.coreOnly ?? false;
    // Care Connect has one route and one edition.
    this.#via.disabled = this.#edition.disabled = options.standard === "careconnect";
  }

  /** Lists the givens that matter to the request. One that the user has set stays listed, so that it can be unset. */
  offer(givens: Given[]): void {
    const chosen = this.#options.given ?? [];
    const kept = chosen
      .filter((name) => !givens.some((given) => given.name === name))
      .map((name) => this.#givens.find((given) => given.name === name) ?? { name, title: name, set: true });
    this.#givens = [...givens, ...kept];

    const focused = this.#givenList.querySelector<HTMLInputElement>(":focus")?.value;
    fill(this.#givenList, ...this.#givens.map((given) => this.#checkbox(given, chosen.includes(given.name))));
    for (const box of this.#givenList.querySelectorAll("input")) {
      if (box.value === focused) box.focus({ preventScroll: true });
    }
    const set = this.#whatIf.querySelectorAll(":checked").length;
    fill(this.#toggle, "What if…", set > 0 && h("span", { class: "size" }, ` ${set} set`));
  }

  #checkbox(given: Given, chosen: boolean): HTMLElement {
    const inText = given.set && !chosen;
    const box = h("input", { type: "checkbox", value: given.name, checked: chosen || inText, disabled: inText });
    box.addEventListener("change", () => {
      const others = (this.#options.given ?? []).filter((name) => name !== given.name);
      this.#change({ given: box.checked ? [...others, given.name] : others });
    });
    return h("label", {}, box, inText ? `${given.title} (set by a # @given line)` : given.title);
  }

  #select(name: "via" | "edition" | "standard", labels: Record<string, string>): HTMLSelectElement {
    const select = h(
      "select",
      { name },
      ...Object.entries(labels).map(([value, label]) => h("option", { value }, label)),
    );
    select.addEventListener("change", () => this.#change({ [name]: select.value }));
    return select;
  }

  #toggleWhatIf(): void {
    this.#whatIf.hidden = !this.#whatIf.hidden;
    this.#toggle.setAttribute("aria-expanded", String(!this.#whatIf.hidden));
  }

  #change(options: Options): void {
    this.options = { ...this.#options, ...options };
    this.changed();
  }
}
