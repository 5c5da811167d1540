import assert from "node:assert/strict";
import { test } from "node:test";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { useSite } from "../../build/harness/browser.mjs";
import { badRequest, Checker, conflictResponse, goodRequest, ids, markup } from "./checker.mjs";

const site = useSite();
const fragmentOf = (shared) => `#v1=${deflateRawSync(JSON.stringify(shared)).toString("base64url")}`;

async function assertInert(checker) {
  assert.equal(await checker.element.locator("img:not(.cm-widgetBuffer), script").count(), 0);
  assert.equal(await checker.page.evaluate(() => window.injected), undefined);
}

test("checking makes no network request and stores nothing", async (t) => {
  const page = await site.open(t, "", { serviceWorkers: "allow" });
  const checker = await Checker.on(page);
  await page.getByText("The whole site now works offline").waitFor();
  // Some tools are fetched when the checker is first used, whatever its text.
  await checker.button("Tools").waitFor();
  await checker.editor.focus();
  await page.waitForTimeout(500);
  const stored = () =>
    page.evaluate(async () => ({
      address: location.href,
      storage: [document.cookie, localStorage.length, sessionStorage.length, (await indexedDB.databases()).length],
      cached: (await (await caches.open((await caches.keys())[0])).keys()).length,
    }));
  const before = await stored();
  const seen = [];
  page.context().on("request", (request) => seen.push(request.url()));
  page.on("console", (message) => seen.push(message.text()));

  await checker.paste(badRequest);
  await checker.choose("via", "api");
  await checker.drop("request.http", Buffer.from(goodRequest));
  await checker.button("Share").click();
  await checker.button("Make the link").click();
  await checker.button("Copy link").waitFor();
  assert.deepEqual(seen, []);
  assert.deepEqual(await stored(), { ...before, address: site.url, storage: ["", 0, 0, 0] });
});

test("markup stays text, wherever it is pasted", async (t) => {
  const checker = await Checker.on(await site.open(t));
  const encoded = btoa(JSON.stringify({ system: markup, value: markup }));
  await checker.paste(
    `GET /MessageDefinition HTTP/1.1\nX-Request-Id: <img src=x>\nNHSD-Target-Identifier: ${encoded}\n`,
  );
  assert.match(await checker.section("findings").textContent(), /<img src=x>/);
  assert.match(await checker.section("decoded").textContent(), /<script>/);
  await assertInert(checker);
  for (const text of [
    markup,
    `POST /$process-message HTTP/1.1\n${ids}\n\n${JSON.stringify({ resourceType: markup, [markup]: markup })}`,
    `GET /<img/src=x> HTTP/1.1\n\n###\n${conflictResponse.replace('"REC_CONFLICT"', JSON.stringify(markup))}`,
  ]) {
    await checker.paste(text);
    await assertInert(checker);
  }
  await checker.drop(`${markup}.png`, Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a, 0, 0, 0, 0x0d]));
  await assertInert(checker);
});

test("markup in a share link stays text, in the playground and in a frame", async (t) => {
  const text = `GET /metadata HTTP/1.1\nX-Request-Id: ${markup}\n`;
  for (const address of ["", "embed/"]) {
    const checker = await Checker.on(await site.open(t, address + fragmentOf({ text, options: { given: [markup] } })));
    await checker.editor.getByText("onerror").waitFor();
    await checker.settled();
    assert.equal(await checker.text(), text);
    await assertInert(checker);
  }
});

test("a share link is made after a warning, without the token, and opens the same verdict", async (t) => {
  const checker = await Checker.on(await site.open(t));
  await checker.paste(`${goodRequest}Authorization: Bearer s3cr3tT0kenValue\n`);
  await checker.choose("edition", "2026");
  const answer = await checker.answer();
  await checker.button("Share").click();
  const dialog = checker.element.getByRole("dialog");
  assert.match(await dialog.textContent(), /holds everything that you pasted/);
  assert.equal(await dialog.locator("[data-link]").count(), 0);
  await checker.button("Make the link").click();
  const link = await dialog.locator("[data-link=playground]").textContent();
  const { text } = JSON.parse(inflateRawSync(Buffer.from(link.split("#v1=")[1], "base64url")));
  assert.equal(text, `${goodRequest}Authorization: Bearer {{removed}}\n`);

  const opened = await Checker.on(await site.open(t, link));
  assert.equal(await opened.text(), text);
  assert.equal(await opened.answer(), answer);
  assert.equal(await opened.element.locator("select[name=edition]").inputValue(), "2026");
});

test("a link that cannot be opened says why", async (t) => {
  const page = await site.open(t, fragmentOf({ text: goodRequest }).slice(0, 40));
  await page.getByText("This link is damaged").waitFor();
  await page.goto(`${site.url}#v2=abc`);
  await page.getByText("made by a newer barscheck").waitFor();
  await page.goto(site.url + fragmentOf({ text: "x".repeat(20_000_000) }));
  await page.getByText("more text than barscheck can check").waitFor();
});
