// Keeps the site for use offline. It stores only files that it fetched itself, never a request that passes
// through it, so no query, fragment or pasted text can reach the cache.
import type { Keep, Kept } from "./keep.ts";

declare const self: ServiceWorkerGlobalScope;

const scope = self.registration.scope;
// Two copies of the site may share an origin under different paths.
const cachePrefix = `barscheck ${scope} `;
const cacheName = cachePrefix + SITE_VERSION;
/** The list of every file. It is stored last, so its presence marks a complete copy. */
const fileList = `${scope}files.json`;

async function keepFiles(addresses: string[]): Promise<void> {
  const cache = await caches.open(cacheName);
  const queue = addresses.filter((address) => address.startsWith(scope));
  const drain = async () => {
    for (let address = queue.shift(); address; address = queue.shift()) {
      if (!(await cache.match(address))) await cache.add(address);
    }
  };
  // A few at a time, to leave connections for the page.
  await Promise.all([drain(), drain(), drain()]);
}

let copying: Promise<void> | undefined;

/** Requests that come while the copy is being made wait for that copy. */
function keepSite(): Promise<void> {
  copying ??= copySite().finally(() => {
    copying = undefined;
  });
  return copying;
}

async function copySite(): Promise<void> {
  const cache = await caches.open(cacheName);
  if (await cache.match(fileList)) return;
  const response = await fetch(fileList);
  const files: string[] = await response.clone().json();
  await keepFiles(files.map((file) => scope + file));
  await cache.put(fileList, response);
}

async function answer(request: Request): Promise<Response> {
  const { origin, pathname } = new URL(request.url);
  const cache = await caches.open(cacheName);
  const address = origin + pathname.replace(/index\.html$/, "");
  const kept = await cache.match(address, { ignoreVary: true });
  // A name under assets/ holds a hash of the file, so the kept copy cannot be stale.
  if (kept && address.slice(scope.length).includes("assets/")) return kept;
  try {
    return await fetch(request);
  } catch {
    if (kept) return kept;
    if (request.mode !== "navigate") return Response.error();
    if (await cache.match(`${address}/`)) return Response.redirect(`${address}/`);
    const notFound = await cache.match(`${scope}404.html`);
    return notFound ? new Response(notFound.body, { status: 404, headers: notFound.headers }) : Response.error();
  }
}

self.addEventListener("install", (event) => {
  // A reader who had the whole of the last version gets the whole of this one before the old copy goes.
  const ready = caches.match(fileList).then((complete) => complete && keepSite());
  event.waitUntil(ready.then(() => self.skipWaiting()));
});

self.addEventListener("activate", (event) => {
  const dropOldCopies = async () => {
    for (const name of await caches.keys()) {
      if (name.startsWith(cachePrefix) && name !== cacheName) await caches.delete(name);
    }
  };
  event.waitUntil(Promise.all([dropOldCopies(), self.clients.claim()]));
});

self.addEventListener("message", (event) => {
  const keep: Keep = event.data;
  // A failure means that the reader is offline, or on a page that does not exist. The next visit asks again.
  const keeping = (keep === "site" ? keepSite() : keepFiles(keep)).catch(() => undefined);
  const reply = async () => {
    const kept: Kept = { wholeSite: Boolean(await caches.match(fileList, { cacheName })) };
    event.source?.postMessage(kept);
  };
  event.waitUntil(keeping.then(reply));
});

self.addEventListener("fetch", (event) => {
  if (event.request.method === "GET" && event.request.url.startsWith(scope)) event.respondWith(answer(event.request));
});
