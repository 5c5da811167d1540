// Drives a <bars-check> as a user does.

export const requestId = "3f0c7a52-9d14-4e6b-8a27-c5b1e9d04f68";
export const correlationId = "b7e41d09-2c58-4f3a-9610-8d7a5c2e3b14";
export const ids = `X-Request-Id: ${requestId}\nX-Correlation-Id: ${correlationId}`;
export const goodRequest = `GET /MessageDefinition?context=2000099999 HTTP/1.1\n${ids}\n`;
export const badRequest = `GET /MessageDefinition HTTP/1.1\n${ids}\n`;
export const conflictResponse = `HTTP/1.1 409 Conflict\nContent-Type: application/fhir+json\n${ids}\n\n${JSON.stringify(
  {
    resourceType: "OperationOutcome",
    id: "0a6d2f91-47c3-4b58-9e10-f3b8c5a7d264",
    meta: { profile: ["https://fhir.hl7.org.uk/StructureDefinition/UKCore-OperationOutcome"] },
    issue: [
      {
        severity: "error",
        code: "conflict",
        details: {
          coding: [
            {
              system: "https://fhir.nhs.uk/CodeSystem/http-error-codes",
              code: "REC_CONFLICT",
              display: "409 - REC_CONFLICT",
            },
          ],
        },
        diagnostics: "The slot has been taken.",
      },
    ],
  },
)}\n`;
export const markup = `<img src=x onerror="window.injected=1"><script>window.injected=1</script>`;

export class Checker {
  /** Waits for the first verdict of a page's or a frame's checker. */
  static async on(parent, index = 0) {
    const checker = new Checker(parent.locator("bars-check").nth(index));
    await checker.settled();
    return checker;
  }

  constructor(element) {
    this.element = element;
    this.page = element.page();
    this.editor = element.getByRole("textbox", { name: "Request", exact: true });
    this.banner = element.locator(".answer .verdict");
  }

  settled() {
    return this.element.locator(".checker[data-state=settled]").waitFor();
  }

  text() {
    return this.element.evaluate((element) => element.text);
  }

  /** Runs an action that changes the text or the settings, and waits for the answer to it. */
  async after(action) {
    await this.element.locator(".checker").evaluate((checker) => checker.removeAttribute("data-state"));
    await action();
    await this.settled();
  }

  /** Replaces the text through the real clipboard. */
  async paste(text) {
    await this.editor.focus();
    await this.page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.after(() => this.page.keyboard.press("ControlOrMeta+v"));
  }

  async drop(name, bytes) {
    const dataTransfer = await this.page.evaluateHandle(
      ([name, base64]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name));
        return transfer;
      },
      [name, bytes.toString("base64")],
    );
    await this.after(() => this.editor.dispatchEvent("drop", { dataTransfer }));
  }

  button(name) {
    return this.element.getByRole("button", { name });
  }

  /** Picks an item of the Tools menu, by keyboard. */
  async tool(name) {
    await this.button("Tools").press("Enter");
    await this.element.getByRole("menuitem", { name }).press("Enter");
  }

  click(name) {
    return this.after(() => this.button(name).first().click());
  }

  choose(menu, option) {
    return this.after(() => this.element.locator(`select[name=${menu}]`).selectOption(option));
  }

  async whatIf(given) {
    await this.button("What if").click();
    await this.after(() => this.element.locator(`input[value=${given}]`).check());
  }

  section(name) {
    return this.element.locator(`[data-section=${name}]`);
  }

  /** The status, the codes and the workflow in the banner, with spaces between. */
  async answer() {
    const parts = this.banner.locator("[data-part]:not([data-part=request])");
    return (await parts.allTextContents()).join(" ");
  }

  /** Opens the first sample of the gallery whose title matches, and returns its text. */
  async openSample(title) {
    const option = this.element.locator("select[name=sample] option", { hasText: title }).first();
    await this.choose("sample", await option.getAttribute("value"));
    return this.text();
  }
}
