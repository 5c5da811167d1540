// The <bars-check> element. The playground, the live examples and both embeds are this one element.
import type { Verdict } from "../../wasm/verdict.ts";
import { fromFragment, isLink } from "../share/link.ts";
import { messageOf } from "../words.ts";
import { Addresses, siteOf } from "./addresses.ts";
import { Checker } from "./checker.ts";
import type { Sample } from "./gallery.ts";
import { optionAttributes, optionsFromAttributes } from "./options.ts";

export { callEngine, engineStarted } from "./engine-client.ts";

const styles = new CSSStyleSheet();
styles.replaceSync(CHECKER_CSS);

/** Removes the blank lines and the indentation that the host's markup put round the request. */
function dedent(content: string): string {
  const lines = content
    .replace(/^\s*\n/, "")
    .trimEnd()
    .split("\n");
  const indent = /^[ \t]*/.exec(lines[0] ?? "")?.[0] ?? "";
  return lines.map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line)).join("\n");
}

/**
 * To the host page, a key's target is the element and not a field, so its shortcuts would take what is typed.
 * It still gets the keys that type nothing and were not used: Tab, Escape and its own Ctrl+K.
 */
function keepKey(event: Event): void {
  const { key, ctrlKey, metaKey, altKey, defaultPrevented } = event as KeyboardEvent;
  // AltGr is Ctrl and Alt together.
  const forHost = key === "Tab" || key === "Escape" || metaKey || (ctrlKey && !altKey);
  if (defaultPrevented || !forHost) event.stopPropagation();
}

export class BarsCheck extends HTMLElement {
  static readonly observedAttributes = optionAttributes;

  /** Set before the element is attached, these make it the playground. Its text is then that of the first. */
  samples: Sample[] = [];
  /** The verdicts that the site's build gave for that text. They show until the engine has loaded. */
  opening: Verdict[] | undefined;
  #checker: Checker | undefined;
  #initialText: string | undefined;

  get text(): string {
    return this.#checker?.text ?? this.#initialText ?? dedent(this.textContent ?? "");
  }

  set text(text: string) {
    if (this.#checker) this.#checker.load(text);
    else this.#initialText = text;
  }

  override focus(): void {
    this.#checker?.focus();
  }

  connectedCallback(): void {
    if (this.hasAttribute("linked")) addEventListener("hashchange", this.#followLink);
    // While the page is still being parsed, the element's content is not there yet.
    if (document.readyState === "loading") addEventListener("DOMContentLoaded", () => this.#start(), { once: true });
    else this.#start();
  }

  disconnectedCallback(): void {
    removeEventListener("hashchange", this.#followLink);
  }

  attributeChangedCallback(): void {
    try {
      this.#checker?.configure(optionsFromAttributes(this));
    } catch (fault) {
      this.#checker?.complain("An attribute of <bars-check> is wrong", messageOf(fault));
    }
  }

  #start(): void {
    if (this.#checker) return;
    const text = this.text;
    const root = this.attachShadow({ mode: "open" });
    root.adoptedStyleSheets = [styles];
    const site = this.getAttribute("site")?.replace(/\/?$/, "/");
    this.#checker = new Checker(root, {
      addresses: new Addresses(site ? new URL(site, document.baseURI) : siteOf(import.meta.url)),
      samples: this.samples,
      checked: (verdicts) => this.dispatchEvent(new CustomEvent("verdict", { detail: verdicts, bubbles: true })),
    });
    root.append(this.#checker.element);
    for (const type of ["keydown", "keypress", "keyup"]) root.addEventListener(type, keepKey);
    // The page of an iframe has its attributes in its address.
    const asked = this.hasAttribute("linked") && new URLSearchParams(location.search).has("workbench");
    if (this.samples.length > 0 || this.hasAttribute("workbench") || asked) this.#checker.addWorkbench();
    this.#checker.load(text);
    this.#checker.nameSample("0");
    this.attributeChangedCallback();
    this.#checker.start(isLink(location.hash) ? undefined : this.opening);
    if (this.hasAttribute("linked")) void this.#followLink();
  }

  readonly #followLink = async (): Promise<void> => {
    try {
      const shared = await fromFragment(location.hash);
      if (shared) this.#checker?.load(shared.text, shared.options);
    } catch (fault) {
      this.#checker?.load("");
      this.#checker?.complain("This link cannot be opened", messageOf(fault));
    }
  };
}

if (!customElements.get("bars-check")) customElements.define("bars-check", BarsCheck);
