import assert from "node:assert/strict";
import { after, before } from "node:test";
import { chromium } from "playwright-core";
import { browserPath } from "./artifacts.mjs";
import { startSite } from "./servers.mjs";

export function launchBrowser() {
  return chromium.launch({
    ...(browserPath && { executablePath: browserPath }),
    args: ["--disable-gpu", "--disable-quic"],
  });
}

/**
 * Gives a test file one browser and one server of the site.
 *
 * `open(t, address, options)` returns a page in a fresh context, which closes with the test. The options are
 * those of Playwright's newContext, and `prepare(page)`, which runs before the page loads. An uncaught
 * error or a breach of the Content-Security-Policy fails the test.
 */
export function useSite() {
  let browser;
  let server;
  before(async () => {
    server = await startSite();
    browser = await launchBrowser();
  });
  after(() => Promise.all([browser?.close(), server?.stop()]));

  return {
    get url() {
      return server.url;
    },
    async open(t, address = "", { prepare, ...options } = {}) {
      const context = await browser.newContext({
        viewport: { width: 1280, height: 900 },
        serviceWorkers: "block",
        permissions: ["clipboard-read", "clipboard-write"],
        ...options,
      });
      context.setDefaultTimeout(60_000);
      const faults = [];
      context.on("weberror", (fault) => faults.push(String(fault.error())));
      context.on("console", (message) => {
        if (/Content.Security.Policy/.test(message.text())) faults.push(message.text());
      });
      t.after(async () => {
        await context.close();
        assert.deepEqual(faults, []);
      });
      const page = await context.newPage();
      await prepare?.(page);
      await page.goto(new URL(address, server.url).href);
      return page;
    },
  };
}
