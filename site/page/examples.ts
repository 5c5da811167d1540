// Turns the examples that were checked at build time into live ones.
import type { Verdict } from "../../wasm/verdict.ts";
import type { BarsCheck } from "../checker/bars-check.ts";
import type { Sample } from "../checker/gallery.ts";
import { button, fill, find, h } from "../dom.ts";
import { fetchText } from "../fetch-text.ts";
import { messageOf } from "../words.ts";
import { loadChecker } from "./load-checker.ts";

/** The link leads to the request's text, which is what a reader without JavaScript gets. */
async function checkerFor(link: HTMLAnchorElement): Promise<BarsCheck> {
  const [{ BarsCheck }, text] = await Promise.all([loadChecker(), fetchText(link.href)]);
  const checker = new BarsCheck();
  checker.text = text;
  return checker;
}

export function loadFailure(fault: unknown): HTMLElement {
  const advice = "The checker did not load. Check your connection and reload the page.";
  return h("p", { class: "notice", role: "alert" }, `${advice} (${messageOf(fault)})`);
}

/** Where the live example goes: a row of its own under a table's row, or else the example's own box. */
function makeSlot(example: HTMLElement): { slot: HTMLElement; remove(): void } {
  const slot = h("div", { class: "live" });
  if (example instanceof HTMLTableRowElement) {
    const row = h("tr", { class: "live-row" }, h("td", { colspan: String(example.cells.length) }, slot));
    example.after(row);
    return { slot, remove: () => row.remove() };
  }
  example.append(slot);
  return { slot, remove: () => slot.remove() };
}

export function enableExample(link: HTMLAnchorElement): void {
  const example = link.closest<HTMLElement>("[data-example]");
  if (!example) return;
  const label = link.dataset.run ?? "";
  const caption = h("span", {}, label);
  let live: ReturnType<typeof makeSlot> | undefined;

  async function toggle(): Promise<void> {
    live?.remove();
    example?.classList.remove("running");
    live = live || !example ? undefined : makeSlot(example);
    caption.textContent = live ? "Close" : label;
    control.setAttribute("aria-expanded", String(Boolean(live)));
    if (!live) return;
    const { slot } = live;
    fill(slot, h("p", { role: "status" }, "Loading the checker…"));
    try {
      fill(slot, await checkerFor(link));
      if (slot.isConnected) example?.classList.add("running");
    } catch (fault) {
      fill(slot, loadFailure(fault));
    }
  }

  const control = button(caption, toggle, { class: "run", "aria-expanded": "false" });
  control.append(...link.querySelectorAll(".unseen"));
  link.replaceWith(control);
}

/** What build/website/playground.go writes into the page. */
interface Opening {
  samples: Sample[];
  text: string;
  verdicts: Verdict[];
}

export async function startPlayground(playground: HTMLElement): Promise<void> {
  try {
    const { samples, text, verdicts }: Opening = JSON.parse(find(playground, "script").textContent ?? "");
    const { BarsCheck } = await loadChecker();
    const checker = Object.assign(new BarsCheck(), { samples, text, opening: verdicts });
    checker.toggleAttribute("linked", true);
    fill(playground, checker);
  } catch (fault) {
    fill(playground, loadFailure(fault));
  }
}
