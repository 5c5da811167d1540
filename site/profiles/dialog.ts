// The place for the user's own profiles. They are held in memory, so they go when the page does.
import { button, fill, h } from "../dom.ts";
import { count, messageOf } from "../words.ts";
import type { Bench, Surface } from "../workbench/tool.ts";
import { chosen, dropped, type Picked, readSources, type Source } from "./sources.ts";

export class ProfilesDialog {
  readonly #content: HTMLElement;
  #dialog: Surface | undefined;
  readonly #list = h("ul", { "aria-label": "Profiles in use" });
  readonly #status = h("div", { role: "status" });
  readonly #done = button("Done", () => this.#dialog?.close(), { class: "primary" });
  #sources: Source[] = [];
  /** Changes are made in turn, since each starts from the list that the last one left. */
  #queue = Promise.resolve();

  constructor(private readonly bench: Bench) {
    this.#content = h(
      "div",
      { class: "profiles" },
      h(
        "p",
        {},
        "UK Core and the BaRS profiles are built in. Add others, and a resource that names one in meta.profile is checked against it. ",
        bench.site &&
          h(
            "a",
            { href: new URL("docs/profiles/", bench.site).href, target: "_blank", rel: "noopener" },
            "About profiles",
          ),
      ),
      h(
        "div",
        { class: "drop-zone" },
        h("p", {}, "Drop definitions in JSON or XML, a folder or a FHIR package (.tgz) here."),
        this.#picker("Open files", { multiple: true }),
        this.#picker("Open a folder", { webkitdirectory: true }),
      ),
      this.#status,
      this.#list,
      h(
        "div",
        { class: "row" },
        h("span", { class: "quiet" }, "They stay in this tab until you close or reload it."),
        this.#done,
      ),
    );
  }

  open(files: File[]): void {
    if (this.#dialog?.closed.aborted !== false) {
      this.#dialog = this.bench.dialog("Your own profiles", this.#content);
      for (const type of ["dragover", "dragleave", "drop"] as const) {
        this.#dialog.body.parentElement?.addEventListener(type, (event) => {
          event.preventDefault();
          this.#content.classList.toggle("dropping", type === "dragover");
          if (type === "drop" && event.dataTransfer) this.#add(dropped(event.dataTransfer));
        });
      }
    }
    if (files.length > 0) this.#add(chosen(files));
  }

  #picker(label: string, attributes: Record<string, boolean>): HTMLElement {
    const input = h("input", { type: "file", hidden: true, ...attributes });
    input.addEventListener("change", () => {
      if (input.files?.length) this.#add(chosen(input.files));
      // Otherwise choosing the same file again would do nothing.
      input.value = "";
    });
    return h(
      "span",
      {},
      button(label, () => input.click()),
      input,
    );
  }

  /** A file that is added again takes the place of its earlier self. */
  #add(picked: Picked[] | Promise<Picked[]>): void {
    this.#change("Nothing was added", async () => {
      const added = await readSources(await picked);
      return [...this.#sources.filter((old) => !added.some(({ name }) => name === old.name)), ...added];
    });
  }

  #remove(source: Source): void {
    this.#done.focus();
    this.#change(`${source.name} is still needed`, async () => this.#sources.filter((other) => other !== source));
  }

  /** A change that fails leaves the earlier profiles in use. */
  #change(failure: string, next: () => Promise<Source[]>): void {
    this.#queue = this.#queue.then(async () => {
      fill(this.#status, h("p", { class: "quiet" }, "Reading…"));
      try {
        const sources = await next();
        const loaded = await this.bench.call(
          "loadProfiles",
          sources.flatMap((source) => source.files),
        );
        this.#show(sources, [...loaded.counts]);
        this.bench.useProfiles(this.#sources.length > 0 ? loaded : undefined);
      } catch (fault) {
        const cause = messageOf(fault).replace(/\.?$/, ".");
        fill(this.#status, h("p", { class: "notice" }, h("strong", {}, `${failure}. `), cause));
      }
    });
  }

  #show(sources: Source[], counts: number[]): void {
    const sized = sources.map((source) => ({
      source,
      size: counts.splice(0, source.files.length).reduce((a, b) => a + b, 0),
    }));
    const kept = sized.filter(({ size }) => size > 0);
    const empty = sized.flatMap(({ source, size }) => (size > 0 ? [] : source.name)).join(", ");
    this.#sources = kept.map(({ source }) => source);
    fill(this.#status, empty && h("p", { class: "notice" }, `Left out, as there is no definition in it: ${empty}.`));
    fill(
      this.#list,
      ...kept.map(({ source, size }) =>
        h(
          "li",
          {},
          h("span", {}, source.name, " ", h("span", { class: "quiet" }, count(size, "definition"))),
          button("Remove", () => this.#remove(source), { class: "link", "aria-label": `Remove ${source.name}` }),
        ),
      ),
    );
  }
}
