// The environment that fills in a collection's variables, and the button that shows it is in use.
import { button, fill, h } from "../dom.ts";

/** Tells an environment of Postman's or Bruno's from a file to check. The engine reads it. */
export function isEnvironment(text: string): boolean {
  if (/^\s*vars(:secret)? [{[]/.test(text)) return true;
  try {
    const parsed = JSON.parse(text);
    return Array.isArray((parsed.environment ?? parsed).values);
  } catch {
    return false;
  }
}

export function isCollection(text: string): boolean {
  return /^\s*(meta \{|\{(?!\s*"resourceType").*"(items?|resources)"\s*:)/s.test(text.slice(0, 65536));
}

export class Environment {
  readonly button = button(null, () => this.#remove(), { hidden: true, class: "environment" });
  text: string | undefined;

  constructor(private readonly removed: () => void) {}

  use(name: string, text: string): void {
    this.text = text;
    this.button.hidden = false;
    this.button.title = `Remove the environment ${name}`;
    this.button.setAttribute("aria-label", this.button.title);
    fill(this.button, "Environment ", h("span", { "aria-hidden": "true" }, "×"));
  }

  #remove(): void {
    this.text = undefined;
    this.button.hidden = true;
    this.removed();
  }
}
