// The types of "barscheck/element". Importing it defines <bars-check>, whose code is site/checker/bars-check.ts.

/** Its content is the request, and its attributes are the options. It sends a `verdict` event after each check. */
export declare class BarsCheck extends HTMLElement {
  /** What the editor holds. */
  text: string;
}

declare global {
  interface HTMLElementTagNameMap {
    "bars-check": BarsCheck;
  }
}
