// Tells the service worker what to keep. A reader of one page downloads one page; the whole site, with its
// WebAssembly, is kept once the checker has given its first answer, or when the reader asks.
import { button, fill } from "../dom.ts";
import type { Keep, Kept } from "../offline/keep.ts";
import { siteRoot } from "./site-root.ts";

const status = document.querySelector(".offline");
let wanted: Keep = [];

function report({ data }: MessageEvent<Kept>): void {
  if (!status) return;
  if (data.wholeSite) fill(status, "The whole site now works offline.");
  else fill(status, button("Keep the whole site for use offline", keepSiteOffline, { class: "link" }));
}

async function ask(keep: Keep): Promise<void> {
  wanted = keep;
  try {
    const workers = navigator.serviceWorker;
    workers.onmessage = report;
    // Offline, registering can fail although an earlier visit left a worker that is ready.
    await workers.register(new URL("service-worker.js", siteRoot)).catch(() => undefined);
    const registration = await workers.ready;
    registration.active?.postMessage(wanted);
    // The worker of a new release has a cache of its own, and waits to be asked before it fills it.
    const askSuccessor = () => registration.installing?.postMessage(wanted);
    registration.onupdatefound = askSuccessor;
    askSuccessor();
  } catch {
    // Plain HTTP and private windows have no service workers. The site then works online only.
  }
}

export function keepPageOffline(): void {
  // The query and the fragment are left out: a share link's fragment holds pasted text.
  void ask([location.origin + location.pathname.replace(/index\.html$/, "")]);
}

function keepSiteOffline(): void {
  void ask("site");
}

/** The same, unless it has been asked for already. */
export function keepSiteOnce(): void {
  if (wanted !== "site") keepSiteOffline();
}
