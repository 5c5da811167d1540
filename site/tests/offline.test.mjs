// A new release, on a host that lets every file be cached for ten minutes, as GitHub Pages does.
import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "../../build/harness/browser.mjs";
import { startHandler } from "../../build/harness/servers.mjs";
import { Checker } from "./checker.mjs";

const site = useSite();

/** Serves the site with a release's number in its pages, its stylesheet's name and its service worker. */
async function startHost(t) {
  const host = { release: 1, requests: [], engine: undefined };
  const server = await startHandler(async ({ url }, response) => {
    const { release } = host;
    host.requests.push(url);
    if (url.endsWith(".wasm")) await host.engine;
    const answer = await fetch(site.url + url.slice(1).replace(`assets/r${release}-`, "assets/"));
    const type = answer.headers.get("Content-Type");
    let body = Buffer.from(await answer.arrayBuffer());
    // The hundreds of other pages and examples would only take time.
    if (url.startsWith("/files.json")) {
      body = JSON.stringify(
        JSON.parse(body).filter((file) => !/^assets\/examples|^docs\/(?!slot|glossary)/.test(file)),
      );
    }
    if (type.startsWith("text/html") || /^\/(files\.json|service-worker\.js)/.test(url)) {
      body = String(body)
        .replace("<body", `<body data-release="${release}"`)
        .replaceAll("assets/site-", `assets/r${release}-site-`);
    }
    if (url === "/service-worker.js") body = body.replace(/\b[0-9a-f]{16}\b/g, `$&-${release}`);
    response.writeHead(answer.status, { "Content-Type": type, "Cache-Control": "max-age=600" }).end(body);
  });
  t.after(server.stop);
  return Object.assign(host, server);
}

const update = (page) => page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));

/** Waits until the second release's worker has cleared the first one's copy away. */
async function takenOver(page) {
  while (!/^[^,]*-2$/.test(await page.evaluate(async () => String(await caches.keys())))) await page.waitForTimeout(50);
}

async function assertSecondRelease(page, address) {
  await page.goto(address);
  assert.equal(await page.locator("body").getAttribute("data-release"), "2", address);
  assert.equal(await page.locator(".masthead").evaluate((header) => getComputedStyle(header).display), "flex");
}

test("the copy of a new release has none of the last one's files", async (t) => {
  const host = await startHost(t);
  const page = await site.open(t, `${host.url}docs/slot/`, { serviceWorkers: "allow" });
  await page.goto(host.url);
  await page.getByText("The whole site now works offline").waitFor();

  host.release = 2;
  await update(page);
  await takenOver(page);
  await host.stop();
  for (const address of ["docs/slot/", "docs/glossary/", ""]) await assertSecondRelease(page, host.url + address);
  assert.equal(await (await Checker.on(page)).answer(), "400 REC_BAD_REQUEST invariant");
});

test("a page that is open when a release comes is kept with the new release's styles", async (t) => {
  const host = await startHost(t);
  const page = await site.open(t, `${host.url}docs/slot/`, { serviceWorkers: "allow" });
  await page.getByRole("button", { name: "Keep the whole site" }).waitFor();

  host.release = 2;
  await page.locator(".offline").evaluate((status) => status.replaceChildren());
  await update(page);
  await page.getByRole("button", { name: "Keep the whole site" }).waitFor();
  await takenOver(page);
  await host.stop();
  await assertSecondRelease(page, page.url());
});

test("nothing is copied for use offline until the engine has answered", async (t) => {
  const host = await startHost(t);
  let send;
  host.engine = new Promise((resolve) => {
    send = resolve;
  });
  const page = await site.open(t, host.url, { serviceWorkers: "allow" });
  while (!host.requests.some((url) => url.endsWith(".wasm"))) await page.waitForTimeout(50);
  await page.locator(".cm-editor").waitFor();
  assert.equal(await page.evaluate(async () => (await navigator.serviceWorker.getRegistrations()).length), 0);
  send();
  await page.getByText("The whole site now works offline").waitFor();
  assert.equal(host.requests.filter((url) => url.endsWith(".wasm")).length, 1);
});
