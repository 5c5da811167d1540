// The main journeys again, in the Firefox that BARSCHECK_FIREFOX names.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { after, before, describe, test } from "node:test";
import { firefoxPath, sitePath } from "../../build/harness/artifacts.mjs";
import { answer, click, launchFirefox, part, paste } from "../../build/harness/firefox.mjs";
import { startHandler, startSite } from "../../build/harness/servers.mjs";
import { badRequest } from "./checker.mjs";

describe("Firefox", { skip: !firefoxPath && "BARSCHECK_FIREFOX is not set" }, () => {
  let browser;
  let site;
  before(async () => {
    site = await startSite();
    browser = await launchFirefox();
  });
  after(() => Promise.all([browser?.close(), site?.stop()]));

  /** An uncaught error fails the test. */
  async function open(t, address) {
    const page = await browser.newPage();
    page.setDefaultTimeout(60_000);
    const faults = [];
    page.on("pageerror", (fault) => faults.push(String(fault)));
    t.after(async () => {
      await page.close();
      assert.deepEqual(faults, []);
    });
    await page.goto(new URL(address, site.url).href);
    return page;
  }

  test("WebAssembly and the native build agree on every case", async (t) => {
    const { cases, settled } = await import("../../build/harness/cases.mjs");
    const script = readdirSync(`${sitePath}/embed/assets`).find((name) => name.startsWith("checker-"));
    const page = await open(t, "docs/");
    const results = await page.evaluate(
      async (script, cases) => {
        const { callEngine } = await import(script);
        const refusal = ({ failure: { line, column } }) => `!${line}:${column}`;
        const results = [];
        for (const { text, options } of JSON.parse(cases)) {
          results.push(await callEngine("checkToJson", text, options).catch(refusal));
        }
        return JSON.stringify(results);
      },
      `${site.url}embed/assets/${script}`,
      JSON.stringify(cases.map(({ text, options }) => ({ text, options }))),
    );
    assert.ok(cases.length > 200);
    const got = JSON.parse(results);
    for (const [index, { name, text, native }] of cases.entries()) {
      const refusal = native.startsWith("!") && JSON.parse(native.slice(1));
      const want = refusal ? `!${refusal.line}:${refusal.column}` : native;
      assert.equal(settled(got[index], text), settled(want, text), name);
    }
    t.diagnostic(`${cases.length} cases agree.`);
  });

  test("the first verdict, a paste, a fix and a share link", async (t) => {
    const page = await open(t, "");
    await answer(page, /400.*REC_BAD_REQUEST.*invariant/);
    await paste(page, "GET /Metadata");
    await click(page, "button.fix");
    await answer(page, /status200/);
    await paste(page, badRequest);
    await answer(page, /400.*REC_BAD_REQUEST.*required/);
    await click(page, "button", /^Share/);
    await click(page, "button", /^Make the link/);
    const link = await (await part(page, "[data-link=playground]")).evaluate((link) => link.textContent);
    const opened = await open(t, link);
    await answer(opened, /400.*REC_BAD_REQUEST.*required/);
    assert.equal(await opened.$eval("bars-check", (element) => element.text), badRequest);
  });

  test("the workbench composes, draws a map, fixes all and completes", async (t) => {
    const page = await open(t, "");
    const text = () => page.$eval("bars-check", (element) => element.text);
    await click(page, "button", /^Compose/);
    await click(page, "dialog button", /^Compose/);
    await answer(page, /status200/);
    await click(page, "button", /^Tools/);
    await click(page, "[role=menuitem]", /^Map/);
    await part(page, ".map-box", /^MessageHeader/);
    await page.keyboard.press("Escape");

    await paste(page, '{"resourceType": "Patient", "active": "true", "name": {"family": "Test"}}');
    await answer(page, /2 errors/);
    await click(page, "button", /^Fix all/);
    await part(page, ".cm-content", /"active": true, "name": \[/);

    await paste(page, '{"resourceType": "Patient", "gender": ""}');
    await page.keyboard.press("ArrowLeft");
    await page.keyboard.press("ArrowLeft");
    await page.keyboard.type("fe");
    await click(page, "[role=option]", /^female/);
    assert.equal(await text(), '{"resourceType": "Patient", "gender": "female"}');
  });

  test("the element and a sandboxed iframe work on another origin", async (t) => {
    const host = await startHandler((_, response) =>
      response.setHeader("Content-Type", "text/html").end(`<!doctype html><title>Onboarding</title>
        <iframe sandbox="allow-scripts" width="1200" height="400" src="${site.url}embed/"></iframe>
        <script src="${site.url}embed/bars-check.js" async></script><bars-check>GET /Slot</bars-check>`),
    );
    t.after(host.stop);
    const page = await open(t, host.url);
    await answer(page, /400.*REC_BAD_REQUEST.*required/);
    const [frame] = page.mainFrame().childFrames();
    await paste(page, "DELETE /metadata", frame);
    await answer(frame, /405.*REC_METHOD_NOT_ALLOWED/);
  });

  test("the playground and its tools work with the server gone", async (t) => {
    const server = await startSite();
    t.after(server.stop);
    const page = await open(t, server.url);
    await page.waitForFunction(() => document.body.textContent.includes("The whole site now works offline"));
    await server.stop();
    await page.goto(`${server.url}docs/slot/`);
    await page.goto(server.url);
    await click(page, "button", /^Compose/);
    await click(page, "dialog button", /^Compose/);
    await answer(page, /status200/);
  });
});
