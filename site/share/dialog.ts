import { copyButton } from "../copy-button.ts";
import { button, fill, h } from "../dom.ts";
import { count, messageOf } from "../words.ts";
import { type Shared, toFragment } from "./link.ts";
import { redact } from "./redact.ts";

/** Mail and chat programs begin to cut addresses of about this length. */
const longLink = 8000;
/** Chrome opens no address over 2 MB, and text of this size can come close. */
const mostText = 1_000_000;

/** Warns of what a link holds, and makes one only when the user then asks. */
export function openShareDialog(parent: Element, site: URL, shared: Shared, hasProfiles: boolean): void {
  const body = h("div");
  const dialog = h(
    "dialog",
    { "aria-labelledby": "share-title" },
    h("h2", { id: "share-title" }, "Share this request"),
    body,
  );
  const lack = () =>
    hasProfiles &&
    h(
      "p",
      {},
      h("strong", {}, "The link does not hold your profiles. "),
      "Whoever opens it must add the same files to get the same verdict.",
    );
  const close = (label: string) => button(label, () => dialog.close());

  async function makeLink(): Promise<void> {
    const { text, removals } = redact(shared.text);
    const fragment = await toFragment({ text, options: shared.options });
    const link = h("pre", { class: "address", tabindex: "0", "data-link": "playground" }, site.href + fragment);
    const frame = h("pre", { class: "address", tabindex: "0", "data-link": "frame" }, `${site.href}embed/${fragment}`);
    const copy = copyButton("Copy link", link);
    fill(
      body,
      h(
        "p",
        {},
        removals > 0
          ? `Removed ${count(removals, "credential")}. In the link, each is taken as valid.`
          : "No tokens, cookies or keys were found.",
      ),
      lack(),
      fragment.length > longLink &&
        h(
          "p",
          {},
          `The link has ${count(fragment.length, "character")}. Some mail and chat programs will cut it short.`,
        ),
      h("h3", {}, "Link to the playground"),
      link,
      copy,
      h("h3", {}, "Address for an iframe"),
      frame,
      h("div", { class: "row" }, copyButton("Copy iframe address", frame), close("Close")),
    );
    copy.focus();
  }

  const refuse = (reason: string) => fill(body, h("p", { role: "alert" }, reason), close("Close"));
  if (shared.text.length > mostText) {
    refuse("This text is too long for a link. Share it as a file instead.");
  } else {
    fill(
      body,
      h(
        "p",
        { class: "notice" },
        h("strong", {}, "The link holds everything that you pasted. "),
        "Anyone who has the link can read it, so do not share real patient data.",
      ),
      h(
        "p",
        {},
        "Tokens, cookies, API keys and passwords are removed. Names, NHS numbers and other details are not. " +
          "The text goes after the # of the address, which browsers do not send to the server.",
      ),
      lack(),
      h(
        "div",
        { class: "row" },
        button("Make the link", () => makeLink().catch((fault) => refuse(messageOf(fault))), { class: "primary" }),
        close("Cancel"),
      ),
    );
  }
  dialog.addEventListener("close", () => dialog.remove());
  parent.append(dialog);
  dialog.showModal();
}
