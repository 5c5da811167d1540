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

/** How long a new release waits for a page to say that the network is free. An older page never says. */
const longestWait = 30_000;

/** A name under assets/ holds a hash of the file, so no copy of it can be stale. */
function isHashed(address: string): boolean {
  return address.slice(scope.length).includes("assets/");
}

/** Any other file must come from the host itself. The query is new to every cache on the way. */
async function download(address: string): Promise<Response> {
  const response = await (isHashed(address)
    ? fetch(address, { priority: "low" })
    : fetch(`${address}?release=${SITE_VERSION}`, { priority: "low", cache: "no-store" }));
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
  // The copy has neither that query nor the mark of a redirect, which a browser refuses for a page.
  return new Response(response.body, response);
}

async function keepFiles(addresses: string[]): Promise<void> {
  const cache = await caches.open(cacheName);
  const queue = addresses.filter((address) => address.startsWith(scope));
  const drain = async () => {
    for (let address = queue.shift(); address; address = queue.shift()) {
      if (!(await cache.match(address))) await cache.put(address, await download(address));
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
  const response = await download(fileList);
  const files: string[] = await response.clone().json();
  await keepFiles(files.map((file) => scope + file));
  await cache.put(fileList, response);
}

async function answer(request: Request): Promise<Response> {
  const { origin, pathname } = new URL(request.url);
  const cache = await caches.open(cacheName);
  const address = origin + pathname.replace(/index\.html$/, "");
  const kept = await cache.match(address, { ignoreVary: true });
  if (kept && isHashed(address)) return kept;
  try {
    // A page in the browser's own cache may be of the last release, whose scripts have gone.
    return await (isHashed(address) ? fetch(request) : fetch(request, { cache: "no-cache" }));
  } catch {
    if (kept) return kept;
    if (request.mode !== "navigate") return Response.error();
    if (await cache.match(`${address}/`)) return Response.redirect(`${address}/`);
    const notFound = await cache.match(`${scope}404.html`);
    return notFound ? new Response(notFound.body, { status: 404, headers: notFound.headers }) : Response.error();
  }
}

/** A page sends its first message once it has what it needs. */
function networkFree(): Promise<unknown> {
  return Promise.race([firstMessage, new Promise((resolve) => setTimeout(resolve, longestWait))]);
}
const firstMessage = new Promise((resolve) => self.addEventListener("message", resolve, { once: true }));

self.addEventListener("install", (event) => {
  // A reader who had the whole of the last version gets the whole of this one before the old copy goes.
  const ready = caches.match(fileList).then((complete) => complete && networkFree().then(keepSite));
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
  const common = PAGE_FILES.split(" ").map((file) => scope + file);
  const keeping = (keep === "site" ? keepSite() : keepFiles([...common, ...keep])).catch(() => undefined);
  const reply = async () => {
    const kept: Kept = { wholeSite: Boolean(await caches.match(fileList, { cacheName })) };
    event.source?.postMessage(kept);
  };
  event.waitUntil(keeping.then(reply));
});

self.addEventListener("fetch", (event) => {
  if (event.request.method === "GET" && event.request.url.startsWith(scope)) event.respondWith(answer(event.request));
});
