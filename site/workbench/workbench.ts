// Puts the tools' buttons in a checker. The playground loads this, and so does an embed that asks for it.
import type { Host } from "../checker/host.ts";
import { button, find, h } from "../dom.ts";
import { messageOf, sentence } from "../words.ts";
import { CheckerBench } from "./bench.ts";
import { lent } from "./lent.ts";
import { menu } from "./menu.ts";
import type { Tool } from "./tool.ts";
import { tools } from "./tools.ts";
import styles from "./workbench.css";

export class Workbench {
  readonly #bench: CheckerBench;
  readonly #adopted = new Set<string>();
  readonly #root: ShadowRoot;
  readonly #lending: Promise<unknown>;

  constructor(host: Host) {
    const { element } = host;
    this.#root = element.getRootNode() as ShadowRoot;
    this.#bench = new CheckerBench(host);
    this.#adopt(styles);
    this.#lending = host.codemirror.then((codemirror) => Object.assign(lent, codemirror));

    const controls = tools.map((tool) => ({ tool, control: this.#control(tool) }));
    const at = (place: Tool["place"]) => controls.flatMap(({ tool, control }) => (tool.place === place ? control : []));
    find(element, ".tools").prepend(...at("toolbar"));
    find(element, ".tools").append(menu("Tools", at("menu")));
    find(element, ".toolbar").after(this.#bench.status);
    find(element, ".answer").append(h("div", { class: "row actions" }, ...at("verdict")));
    for (const section of ["findings", "decoded"] as const) {
      find(element, `[data-section=${section}] > summary`).after(h("p", { class: "row actions" }, ...at(section)));
    }

    const refresh = () => {
      for (const { tool, control } of controls) this.#refresh(tool, control);
    };
    host.events.addEventListener("verdicts", refresh);
    refresh();

    // A tool that is offered for some texts only is fetched for all, so that no request tells of the text.
    const inUse = new AbortController();
    const prepare = async () => {
      inUse.abort();
      // The engine has the network first.
      await host.engineStarted;
      if (!(await host.codemirror)) return;
      void this.#use(
        () => import("./assist/assist.ts"),
        (assist) => assist.attach(this.#bench, host.editor().view),
      );
      for (const tool of tools) if (tool.when) tool.load().catch(() => undefined);
    };
    for (const type of ["focusin", "pointerover"]) element.addEventListener(type, prepare, { signal: inUse.signal });
    if (element.matches(":focus-within, :hover")) void prepare();
  }

  addProfiles(files: File[]): Promise<void> {
    return this.#use(
      () => import("../profiles/tool.ts"),
      (profiles) => profiles.add(this.#bench, files),
    );
  }

  #control(tool: Tool): HTMLButtonElement {
    let running = false;
    const run = async () => {
      if (running || control.ariaDisabled === "true") return;
      running = true;
      await this.#use(tool.load, async (module) => {
        await this.#bench.settled();
        if (tool.when?.(this.#bench) !== false) await module.run(this.#bench, tool.name);
      });
      running = false;
    };
    const control = button("", run, { "data-tool": tool.name });
    return control;
  }

  #refresh(tool: Tool, control: HTMLButtonElement): void {
    const applies = tool.when?.(this.#bench) ?? true;
    if (applies || tool.place === "menu") {
      control.textContent = typeof tool.label === "string" ? tool.label : tool.label(this.#bench);
    }
    if (tool.place === "menu") {
      control.ariaDisabled = String(!applies);
      return;
    }
    // A button that has done its work goes, and must not take the focus with it.
    if (!applies && this.#root.activeElement === control) this.#bench.focusEditor();
    control.hidden = !applies;
  }

  async #use<Module extends { styles?: string }>(load: () => Promise<Module>, use: (module: Module) => unknown) {
    try {
      await this.#lending;
      const module = await load().catch(() => {
        throw new Error("This tool did not load. Check your connection, copy your text, then reload the page.");
      });
      if (module.styles) this.#adopt(module.styles);
      await use(module);
    } catch (fault) {
      this.#bench.announce(h("p", { class: "notice" }, sentence(messageOf(fault))));
    }
  }

  #adopt(css: string): void {
    if (this.#adopted.has(css)) return;
    this.#adopted.add(css);
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(css);
    this.#root.adoptedStyleSheets = [...this.#root.adoptedStyleSheets, sheet];
  }
}
