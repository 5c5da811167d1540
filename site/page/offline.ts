// Tells the service worker what to keep. A reader of one page downloads one page; the whole site, with its
// WebAssembly, is kept from the moment that the checker is first loaded, or when the reader asks.
import { button, fill } from "../dom.ts";
import type { Keep, Kept } from "../offline/keep.ts";
import { siteRoot } from "./site-root.ts";

const status = document.querySelector(".offline");
let wantsWholeSite = false;

function report({ data }: MessageEvent<Kept>): void {
  if (!status) return;
  if (data.wholeSite) fill(status, "The whole site now works offline.");
  else fill(status, button("Keep the whole site for use offline", keepSiteOffline, { class: "link" }));
}

async function ask(keep: Keep): Promise<void> {
  try {
    navigator.serviceWorker.onmessage = report;
    // Offline, registering can fail although an earlier visit left a worker that is ready.
    await navigator.serviceWorker.register(new URL("service-worker.js", siteRoot)).catch(() => undefined);
    (await navigator.serviceWorker.ready).active?.postMessage(keep);
  } catch {
    // Plain HTTP and private windows have no service workers. The site then works online only.
  }
}

export function keepPageOffline(): void {
  if (wantsWholeSite) return;
  const parts = document.querySelectorAll<HTMLLinkElement | HTMLScriptElement>("link[href], script[src]");
  // The query and the fragment are left out: a share link's fragment holds pasted text.
  void ask([
    location.origin + location.pathname,
    ...Array.from(parts, (part) => ("src" in part ? part.src : part.href)),
  ]);
}

export function keepSiteOffline(): void {
  wantsWholeSite = true;
  void ask("site");
}
