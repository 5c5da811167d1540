import assert from "node:assert/strict";
import { request } from "node:http";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { pageFiles } from "../../build/harness/artifacts.mjs";
import { useSite } from "../../build/harness/browser.mjs";
import { startHandler, startSite } from "../../build/harness/servers.mjs";
import { badRequest, Checker } from "./checker.mjs";

const site = useSite();
const pages = pageFiles().map((file) => file.replace(/index\.html$/, ""));

test("no link is broken, and nothing loads from another host", async (t) => {
  const page = await site.open(t, "docs/");
  const { faults, links } = await page.evaluate(
    async (addresses) => {
      const faults = [];
      const ids = new Map();
      const links = new Map();
      for (const address of addresses) {
        const parsed = new DOMParser().parseFromString(await (await fetch(address)).text(), "text/html");
        ids.set(address, new Set(Array.from(parsed.querySelectorAll("[id]"), (element) => element.id)));
        for (const element of parsed.querySelectorAll("[href], [src]")) {
          const target = new URL(element.getAttribute("href") ?? element.getAttribute("src"), address);
          if (target.origin === location.origin) links.set(target.href, address);
          else if (element.localName !== "a") faults.push(`${address} loads ${target}`);
        }
      }
      for (const [link, from] of links) {
        const [address, id] = link.split("#");
        const found = ids.has(address)
          ? !id || ids.get(address).has(id)
          : (await fetch(address, { method: "HEAD" })).ok;
        if (!found) faults.push(`${from} links to ${link}`);
      }
      return { faults, links: links.size };
    },
    pages.map((address) => site.url + address),
  );
  assert.deepEqual(faults, []);
  assert.ok(links > pages.length);
});

test("every documentation page is within 60 KB compressed, and loads no engine unasked", async (t) => {
  const compressed = async (address) => gzipSync(await (await fetch(address)).arrayBuffer()).length;
  const loaded = new Set();
  const page = await site.open(t, "docs/slot/", {
    serviceWorkers: "allow",
    prepare: (page) => page.context().on("request", (request) => loaded.add(request.url())),
  });
  await page.getByRole("button", { name: "Keep the whole site" }).waitFor();
  loaded.delete(page.url());
  assert.deepEqual(
    [...loaded].filter((address) => address.includes("/embed/")),
    [],
  );

  let common = 0;
  for (const address of loaded.add(`${site.url}service-worker.js`)) common += await compressed(address);
  let largest = 0;
  for (const address of pages.filter((address) => address.startsWith("docs/"))) {
    const size = common + (await compressed(site.url + address));
    assert.ok(size <= 60_000, `${address} takes ${size} bytes`);
    largest = Math.max(largest, size);
  }
  t.diagnostic(`The largest page takes ${largest} bytes with gzip, of which ${common} are shared.`);
});

test("an unknown address gets the 404 page, styled and searchable", async (t) => {
  assert.equal((await fetch(`${site.url}docs/no/such/page`)).status, 404);
  const page = await site.open(t, "docs/no/such/page");
  assert.equal(await page.locator("h1").textContent(), "Page not found");
  assert.equal(await page.locator(".masthead").evaluate((header) => getComputedStyle(header).display), "flex");
  await page.getByRole("searchbox").fill("REC_TIMEOUT");
  await page.locator(".results a").first().click();
  await page.waitForURL(`${site.url}docs/codes/rec_timeout/`);
});

test("the site works under a sub-path", async (t) => {
  const strays = [];
  const host = await startHandler((incoming, response) => {
    const [, path] = /^\/tools\/bars\/(.*)/.exec(incoming.url) ?? [];
    if (path === undefined) {
      strays.push(incoming.url);
      return response.writeHead(404).end();
    }
    request(site.url + path, (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers))).end();
  });
  t.after(host.stop);
  const root = `${host.url}tools/bars/`;
  const page = await site.open(t, root, { serviceWorkers: "allow" });
  const checker = await Checker.on(page);
  assert.equal(await checker.banner.getByRole("link").getAttribute("href"), `${root}docs/codes/rec_bad_request/`);
  await page.getByText("The whole site now works offline").waitFor();
  await page.getByRole("searchbox").fill("REC_NOT_FOUND");
  await page.locator(".results a").first().click();
  await page.waitForURL(`${root}docs/codes/rec_not_found/`);
  await page.getByRole("button", { name: /^Edit/ }).click();
  assert.equal(await (await Checker.on(page)).answer(), "404 REC_NOT_FOUND not-found");
  assert.deepEqual(strays, []);
});

test("after one visit the whole site works with its server gone", async (t) => {
  const server = await startSite();
  t.after(server.stop);
  const page = await site.open(t, server.url, { serviceWorkers: "allow" });
  await page.getByText("The whole site now works offline").waitFor();
  await server.stop();

  await page.reload();
  const checker = await Checker.on(page);
  await checker.paste(badRequest);
  assert.equal(await checker.answer(), "400 REC_BAD_REQUEST required");
  await page.getByRole("searchbox").fill("REC_TIMEOUT");
  await page.locator(".results a").first().click();
  await page.getByRole("button", { name: /^Edit/ }).click();
  assert.equal(await (await Checker.on(page)).answer(), "408 REC_TIMEOUT timeout");
  await page.goto(`${server.url}docs/missing/`);
  assert.equal(await page.locator("h1").textContent(), "Page not found");
});

test("a documentation page that has been read stays readable offline", async (t) => {
  const server = await startSite();
  t.after(server.stop);
  const page = await site.open(t, `${server.url}docs/slot/`, { serviceWorkers: "allow" });
  await page.getByRole("button", { name: "Keep the whole site" }).waitFor();
  await server.stop();
  await page.reload();
  assert.match(await page.locator("h1").textContent(), /slot/i);
});
