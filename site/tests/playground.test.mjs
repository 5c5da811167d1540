import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { shared } from "../../build/harness/artifacts.mjs";
import { useSite } from "../../build/harness/browser.mjs";
import { badRequest, Checker, correlationId, goodRequest, requestId } from "./checker.mjs";

const site = useSite();
const messages = shared("standard/messages");

test("it opens on a broken sample, with its verdict in sight and its line marked", async (t) => {
  for (const viewport of [
    { width: 1280, height: 720 },
    { width: 360, height: 640 },
  ]) {
    const page = await site.open(t, "", { viewport });
    const checker = await Checker.on(page);
    assert.equal(await checker.answer(), "400 REC_BAD_REQUEST invariant");
    const { y, height } = await checker.banner.boundingBox();
    assert.ok(y + height < viewport.height);
    const marked = await checker.element.locator(".cm-lintRange-error").first().textContent();
    assert.ok((await checker.section("findings").textContent()).includes(marked.replaceAll('"', "")));
  }
});

test("it checks as you type, and a finding leads to its place, by keyboard alone", async (t) => {
  const page = await site.open(t);
  const checker = await Checker.on(page);
  await checker.paste(goodRequest.replace(requestId, "😀oops"));
  assert.equal(await checker.answer(), "400 REC_BAD_REQUEST value");
  const place = checker.button("Line 2,").first();
  for (let tabs = 0; !(await place.evaluate((button) => button.matches(":focus"))); tabs++) {
    assert.ok(tabs < 10, "Tab does not lead from the editor to the findings");
    await page.keyboard.press("Tab");
  }
  await page.keyboard.press("Enter");
  await checker.after(() => page.keyboard.type(requestId));
  assert.equal(await checker.text(), goodRequest);
  assert.equal(await checker.answer(), "200");
});

test("the response echoes both IDs and can be copied, and each link to a rule has its anchor", async (t) => {
  const page = await site.open(t);
  const checker = await Checker.on(page);
  await checker.paste(badRequest);
  await checker.button("Copy response").click();
  await checker.button("Copied").waitFor();
  const [head, body] = (await page.evaluate(() => navigator.clipboard.readText())).split(/\r?\n\r?\n/);
  assert.match(head, new RegExp(`^HTTP/1.1 400 .*${requestId}.*${correlationId}`, "s"));
  assert.equal(JSON.parse(body).issue[0].code, "required");

  const links = await checker.element
    .locator("a[href*='/rules/#']")
    .evaluateAll((links) => links.map((link) => link.hash));
  const rules = await (await fetch(`${site.url}docs/rules/`)).text();
  assert.ok(links.length > 5);
  assert.deepEqual(
    links.filter((hash) => !rules.includes(` id="${hash.slice(1)}"`)),
    [],
  );
});

test("route, edition and what-if change the answer, and the trace shows where it stopped", async (t) => {
  const checker = await Checker.on(await site.open(t));
  const stoppedAt = () => checker.element.locator(".path .failed strong").textContent();
  await checker.paste(`${goodRequest}Authorization: Bearer abc\n`);
  assert.equal(await checker.answer(), "400 SEND_BAD_REQUEST invalid");
  assert.equal(await stoppedAt(), "API");
  assert.match(await checker.section("alternatives").textContent(), /400 SEND_BAD_REQUEST required/);
  await checker.choose("edition", "2026");
  assert.equal(await checker.answer(), "400 SEND_BAD_REQUEST required");
  await checker.choose("via", "direct");
  assert.equal(await checker.answer(), "200");
  await checker.whatIf("not-found");
  assert.equal(await checker.answer(), "404 REC_NOT_FOUND not-found");
  assert.equal(await stoppedAt(), "Receiver");
});

test("every sample of the gallery opens and gets a verdict", async (t) => {
  const checker = await Checker.on(await site.open(t));
  const samples = await checker.element.locator("select[name=sample] optgroup option").count();
  const answers = new Set();
  for (let index = 0; index < samples; index++) {
    await checker.choose("sample", String(index));
    answers.add(await checker.answer());
  }
  assert.ok(!answers.has(""));
  for (const answer of ["200", "200 booking.new", "200 referral.new"]) assert.ok(answers.has(answer), answer);
});

test("each of NHS England's messages gets 200 and a workflow", { skip: messages.skip }, async (t) => {
  const checker = await Checker.on(await site.open(t));
  const files = readdirSync(messages.path);
  assert.equal(files.length, 36);
  for (const file of files) {
    await checker.paste(readFileSync(join(messages.path, file), "utf8"));
    assert.match(await checker.answer(), /^200 [a-z-]+\.[a-z]+$/, file);
  }
});

test("text that is no request gets a cause, and an empty editor a prompt", async (t) => {
  const checker = await Checker.on(await site.open(t));
  await checker.paste("Dear colleague, please see below.");
  assert.match(await checker.banner.textContent(), /This text cannot be checked/);
  await checker.click("Clear");
  assert.match(await checker.banner.textContent(), /Nothing to check yet/);
});

test("the page says so when WebAssembly does not load, and can try again", async (t) => {
  const page = await site.open(t, "", {
    prepare: (page) => page.context().route("**/*.wasm", (route) => route.abort()),
  });
  const checker = await Checker.on(page);
  assert.match(await checker.banner.textContent(), /WebAssembly checker did not load/);
  await page.context().unroute("**/*.wasm");
  await checker.click("Try again");
  assert.equal(await checker.answer(), "400 REC_BAD_REQUEST invariant");
});
