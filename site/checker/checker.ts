// Joins the editor, the settings and the report, and checks the text whenever one of them changes.
import type { Fix, Options, Profiles, Verdict } from "../../wasm/verdict.ts";
import { button, type Child, fill, h } from "../dom.ts";
import { fetchText } from "../fetch-text.ts";
import { openShareDialog } from "../share/dialog.ts";
import { messageOf } from "../words.ts";
import type { Workbench } from "../workbench/workbench.ts";
import type { Addresses } from "./addresses.ts";
import { messageBanner, verdictBanner } from "./banner.ts";
import type { Editor } from "./editor.ts";
import { callEngine, EngineFailure, engineStarted } from "./engine-client.ts";
import type { Failure } from "./engine-messages.ts";
import { Environment, isCollection, isEnvironment } from "./environment.ts";
import type { EditorEvents } from "./field.ts";
import { acceptDrops, openFileButton, readFile } from "./files.ts";
import { gallery, type Sample } from "./gallery.ts";
import { afterNextFrame, sameVerdicts } from "./opening.ts";
import { PlainEditor } from "./plain-editor.ts";
import { Report } from "./report.ts";
import { firstFaulty, isExported, requestList } from "./requests.ts";
import { markChosen, mostTelling, sequenceDiagram } from "./sequence.ts";
import { Settings } from "./settings.ts";

type EditorModule = typeof import("./editor.ts");

export interface CheckerSetup {
  addresses: Addresses;
  /** A checker with samples is the playground: it fills the window and starts with its sections open. */
  samples: Sample[];
  checked(verdicts: Verdict[]): void;
}

export class Checker {
  readonly element: HTMLElement;
  readonly #editorEvents: EditorEvents = {
    changed: (whole) => this.#textChanged(whole),
    cursorMoved: (line) => {
      this.#report.highlight(line);
      this.#tell("cursor");
    },
  };
  #editor: PlainEditor | Editor = new PlainEditor(this.#editorEvents);
  readonly #settings = new Settings(() => this.#schedule(0));
  readonly #environment = new Environment(() => {
    this.focus();
    this.#schedule(0);
  });
  readonly #report: Report;
  readonly #messages = h("div");
  readonly #banner = h("div", { role: "status" });
  readonly #resend = button("Send again", () => this.#sendAgain(), { title: "Repeat this request, with the same IDs" });
  readonly #gallery: HTMLSelectElement | undefined;
  readonly #events = new EventTarget();
  #workbench: Promise<Workbench | undefined> | undefined;
  #profiles: Profiles | undefined;
  /** Nothing large is fetched until the opening verdict is on screen. */
  #drawn: Promise<void> | undefined;
  #editorModule: Promise<EditorModule | undefined> = Promise.resolve(undefined);
  /** True while the verdicts are those of the site's build, which ends at any change or with the engine's answer. */
  #opening = false;

  #verdicts: Verdict[] = [];
  /** The message that the user picked, if any, and the one whose verdict is shown. */
  #chosen: number | undefined;
  #shown: Verdict | undefined;
  /** Counts changes, so that the answer to an older text is known for what it is. */
  #revision = 0;
  #loads = 0;
  #timer: number | undefined;
  #checking = false;
  /** False from a change until its answer. The places in a verdict hold only for the text that it was given. */
  #upToDate = false;
  #revealFinding = false;

  constructor(
    private readonly root: ShadowRoot,
    private readonly setup: CheckerSetup,
  ) {
    const playground = setup.samples.length > 0;
    this.#report = new Report(
      {
        addresses: setup.addresses,
        select: (range) => this.#editor.select(range),
        applyFix: (fix) => this.#applyFix(fix),
      },
      playground,
    );
    this.#gallery = playground ? gallery(setup.samples, (sample) => this.#openSample(sample)) : undefined;

    this.#settings.add(this.#environment.button);

    const openFile = (files: File[]) => this.#openFiles(files);
    const { site } = setup.addresses;
    const tools = h(
      "div",
      { class: "row tools" },
      this.#gallery,
      openFileButton(openFile),
      button("Clear", () => {
        this.load("");
        this.focus();
      }),
      this.#resend,
      site &&
        button("Share", () =>
          openShareDialog(
            this.element,
            site,
            { text: this.text, options: this.#settings.options },
            this.#profiles !== undefined,
          ),
        ),
    );
    this.element = h(
      "div",
      { class: playground ? "checker playground" : "checker" },
      h(
        "div",
        { class: "panes" },
        h("div", { class: "answer" }, this.#messages, this.#banner),
        h(
          "div",
          { class: "input" },
          h("div", { class: "toolbar" }, tools, this.#settings.element),
          this.#editor.element,
        ),
        this.#report.element,
      ),
    );
    acceptDrops(this.element, openFile);
    this.#showLoading();
  }

  /** Fetches the editor and the engine. If verdicts for the present text are given, they are drawn first. */
  start(opening: Verdict[] | undefined): void {
    this.#drawn = opening && this.#drawOpening(opening);
    this.#editorModule = this.#loadEditor();
  }

  async #drawOpening(verdicts: Verdict[]): Promise<void> {
    const revision = this.#revision;
    // The tools' buttons would move everything if they came later.
    this.element.hidden = true;
    await this.#workbench;
    this.element.hidden = false;
    if (revision !== this.#revision) return;
    this.#opening = true;
    this.element.dataset.state = "opening";
    this.#showVerdicts(verdicts);
    await afterNextFrame();
  }

  /** Puts the editor in the plain one's place. Without it the checker still checks. */
  async #loadEditor(): Promise<EditorModule | undefined> {
    await this.#drawn;
    const plain = this.#editor as PlainEditor;
    const module: EditorModule | undefined = await import(new URL(EDITOR_FILE, import.meta.url).href).catch(
      () => void this.#settings.add(h("span", { class: "quiet" }, "The full editor did not load.")),
    );
    if (!module) return undefined;
    await plain.idle();
    const handover = plain.handOver();
    const editor = new module.Editor(this.root, this.#editorEvents, handover);
    this.#editor = editor;
    plain.element.replaceWith(editor.element);
    editor.resume(handover);
    return module;
  }

  get text(): string {
    return this.#editor.text;
  }

  focus(): void {
    this.#editor.focus();
  }

  /** Replaces the text. Unless options are given, the route and edition stay and the givens go. */
  load(text: string, options: Options = { ...this.#settings.options, given: [] }): void {
    this.#editor.text = text;
    this.configure(options);
  }

  /** Shows which sample of the gallery the text is, by its index, or that it is none. */
  nameSample(index: string): void {
    if (this.#gallery) this.#gallery.value = index;
  }

  configure(options: Options): void {
    this.#settings.options = options;
    this.#schedule(0);
  }

  /** Fetches the tools. Without them the checker still checks. */
  addWorkbench(): void {
    this.#workbench ??= import(WORKBENCH_FILE).then(
      (module: { Workbench: typeof Workbench }) =>
        new module.Workbench({
          element: this.element,
          field: () => this.#editor,
          editor: () => {
            if (this.#editor instanceof PlainEditor) throw new Error("This tool needs the full editor.");
            return this.#editor;
          },
          codemirror: this.#editorModule.then((module) => module?.codemirror),
          engineStarted,
          site: this.setup.addresses.site,
          call: callEngine,
          events: this.#events,
          state: () => ({
            options: this.#options,
            verdicts: this.#verdicts,
            shown: this.#shown,
            upToDate: this.#upToDate,
          }),
          load: (text, options, show) => {
            this.load(text, options);
            this.#chosen = show;
          },
          useProfiles: (profiles) => {
            this.#profiles = profiles;
            this.#schedule(0);
          },
        }),
      () => void this.#settings.add(h("span", { class: "quiet" }, "The tools did not load.")),
    );
  }

  get #options(): Options {
    return { ...this.#settings.options, profiles: this.#profiles, env: this.#environment.text };
  }

  #tell(event: "change" | "verdicts" | "cursor"): void {
    this.#events.dispatchEvent(new Event(event));
  }

  /** Shows a problem in place of a verdict, until the next change. */
  complain(title: string, ...details: Child[]): void {
    this.#revision++;
    this.#opening = false;
    this.#settle();
    this.#showVerdicts([]);
    this.#showBanner(messageBanner("warn", title, ...details));
  }

  #openSample(sample: Sample): Promise<void> {
    const index = String(this.setup.samples.indexOf(sample));
    return this.#open(fetchText(sample.url), "The sample could not be loaded", index);
  }

  /** Opens one file to check, and one environment for it. */
  async #openFiles(files: File[]): Promise<void> {
    const load = ++this.#loads;
    const environments: [File, string][] = [];
    const others: File[] = [];
    for (const file of files) {
      // A file that cannot be read says why when it is opened.
      const text = file.size < 1024 * 1024 ? await readFile(file).catch(() => "") : "";
      if (isEnvironment(text)) environments.push([file, text]);
      else others.push(file);
    }
    if (load !== this.#loads) return;
    if (environments.length > 1 || others.length > 1)
      return this.complain("Too many files", "Open one file to check, with one environment if it needs one.");
    const [environment] = environments;
    if (environment) this.#environment.use(environment[0].name, environment[1]);
    if (others[0]) return this.#openFile(others[0]);
    if (environment && isCollection(this.text)) return this.#schedule(0);
    // The engine then says what an environment needs beside it.
    if (environment) this.load(environment[1]);
  }

  async #openFile(file: File): Promise<void> {
    const workbench = /\.(tgz|tar\.gz)$/i.test(file.name) && (await this.#workbench);
    if (workbench) return workbench.addProfiles([file]);
    return this.#open(readFile(file), `${file.name} could not be opened`, "");
  }

  async #open(reading: Promise<string>, failureTitle: string, galleryValue: string): Promise<void> {
    const load = ++this.#loads;
    try {
      const text = await reading;
      if (load !== this.#loads) return;
      this.load(text);
      this.nameSample(galleryValue);
    } catch (fault) {
      if (load === this.#loads) this.complain(failureTitle, messageOf(fault));
    }
  }

  #applyFix(fix: Fix): void {
    if (this.#upToDate || this.#opening) this.#editor.applyFix(fix);
  }

  async #sendAgain(): Promise<void> {
    if (!(this.#upToDate || this.#opening) || !this.#shown) return;
    const { options } = this.#settings;
    const alone = this.#verdicts.length === 1;
    const revision = this.#revision;
    this.element.dataset.state = "checking";
    const text = await callEngine("resend", this.text, this.#verdicts.indexOf(this.#shown), options).catch(
      (fault: EngineFailure) => fault,
    );
    if (revision !== this.#revision) return;
    if (text instanceof EngineFailure) return this.complain("This request cannot be sent again", text.message);
    this.load(text, alone ? { ...options, given: [] } : options);
    this.#chosen = this.#verdicts.length;
  }

  #textChanged(whole: boolean): void {
    this.#revealFinding = whole;
    if (whole) this.#chosen = undefined;
    this.nameSample("");
    // Copying a long text to the worker takes a moment, so it waits for a longer pause in the typing.
    this.#schedule(whole ? 0 : Math.min(80 + this.#editor.length / 5000, 600));
  }

  #schedule(delay: number): void {
    this.#revision++;
    this.#upToDate = false;
    if (this.#opening) this.#withdrawOpening();
    this.#tell("change");
    this.element.dataset.state = "checking";
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => {
      this.#timer = undefined;
      void this.#check();
    }, delay);
  }

  /** The next verdict may be seconds away, too long for one on other text to stand. */
  #withdrawOpening(): void {
    this.#opening = false;
    this.#verdicts = [];
    this.#shown = undefined;
    this.#resend.disabled = true;
    this.#editor.mark([]);
    fill(this.#messages);
    this.#report.show(undefined);
    this.#showLoading();
    this.#tell("verdicts");
  }

  #showLoading(): void {
    this.#showBanner(messageBanner("idle", "Loading the checker…"));
  }

  #settle(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#upToDate = true;
    this.element.dataset.state = "settled";
  }

  /** Only one check is ever in flight, so fast typing builds no queue. */
  async #check(): Promise<void> {
    if (this.#checking) return;
    this.#checking = true;
    await this.#drawn;
    const revision = this.#revision;
    const text = this.text;
    const result = /\S/.test(text)
      ? await callEngine("check", text, {
          ...this.#options,
          detail: true,
        }).catch((fault: EngineFailure) => fault)
      : [];
    await this.#editorModule;
    this.#checking = false;

    if (revision !== this.#revision) {
      if (this.#timer === undefined && !this.#upToDate) await this.#check();
    } else if (result instanceof EngineFailure) {
      this.#showFailure(result.failure);
    } else {
      // Drawing the same again would take the focus, or the selection, from a reader.
      const drawn = this.#opening && sameVerdicts(this.#verdicts, result);
      this.#opening = false;
      this.#settle();
      if (drawn) this.#tell("verdicts");
      else this.#showVerdicts(result);
      this.setup.checked(result);
    }
  }

  #showVerdicts(verdicts: Verdict[]): void {
    this.#verdicts = verdicts;
    this.#editor.mark(verdicts.flatMap((verdict) => verdict.findings).filter((finding) => !finding.inExamples));
    const exported = verdicts.some(isExported);
    const draw = exported ? requestList : sequenceDiagram;
    fill(this.#messages, verdicts.length > 1 && draw(verdicts, (index) => this.#choose(index)));
    const telling = exported ? firstFaulty(verdicts) : mostTelling(verdicts);
    const chosen = this.#chosen !== undefined && this.#chosen < verdicts.length ? this.#chosen : telling;
    const verdict = this.#showOne(chosen);
    const first = verdict?.findings[0];
    if (this.#revealFinding && first?.severity === "error") this.#editor.reveal(first);
    if (this.#revealFinding) this.#report.element.scrollTop = 0;
    this.#revealFinding = false;
  }

  #showOne(index: number): Verdict | undefined {
    const verdict = this.#verdicts[index];
    this.#shown = verdict;
    this.#resend.disabled = verdict?.kind !== "request" || isExported(verdict);
    markChosen(this.#messages, index);
    this.#showBanner(
      verdict
        ? verdictBanner(verdict, this.setup.addresses)
        : messageBanner("idle", "Nothing to check yet", "Paste a request or drop a file. It stays in this browser."),
    );
    this.#report.show(verdict);
    this.#settings.offer(verdict?.givens ?? []);
    this.#tell("verdicts");
    return verdict;
  }

  #choose(index: number): void {
    this.#chosen = index;
    const verdict = this.#showOne(index);
    if (verdict)
      this.#editor.reveal(
        verdict.findings.find((finding) => !finding.inExamples) ?? { ...verdict, column: 1, endColumn: 1 },
      );
  }

  #showFailure({ kind, message, line, column }: Failure): void {
    if (kind === "input") {
      const place = { line, column, endLine: line, endColumn: Number.MAX_SAFE_INTEGER };
      const link = line > 0 && button(`Go to line ${line}`, () => this.#editor.select(place), { class: "link" });
      this.complain("This text cannot be checked", message, link);
      this.#editor.mark([{ ...place, severity: "error", message }]);
      return;
    }
    const retry = button("Try again", () => this.#schedule(0));
    if (kind === "load") {
      const advice = "Check your connection, and that this browser and page allow WebAssembly and workers.";
      this.complain("The WebAssembly checker did not load", `${advice} (${message})`, retry);
    } else {
      this.complain(
        "barscheck failed on this text",
        `This is a fault in barscheck, not in your request. (${message})`,
        retry,
      );
    }
  }

  /** An unchanged banner is left alone, so that a screen reader does not repeat it at every keystroke. */
  #showBanner(banner: HTMLElement): void {
    if (!banner.isEqualNode(this.#banner.firstChild) || banner.querySelector("button")) fill(this.#banner, banner);
  }
}
