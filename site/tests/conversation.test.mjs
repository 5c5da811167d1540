import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "../../build/harness/browser.mjs";
import { badRequest, Checker, conflictResponse, goodRequest } from "./checker.mjs";

const site = useSite();
const answers = (checker) => checker.element.locator(".sequence .back").allTextContents();

test("Send again meets the same receiver, and the diagram leads to each verdict", async (t) => {
  const checker = await Checker.on(await site.open(t));
  await checker.openSample("New booking");
  await checker.click("Send again");
  assert.deepEqual(await answers(checker), ["200 booking.new", "409 REC_CONFLICT duplicate"]);
  assert.equal(await checker.answer(), "409 REC_CONFLICT duplicate");
  await checker.button("1. POST").click();
  assert.equal(await checker.answer(), "200 booking.new");
});

test("a bundle alone is sent again as a true retry, by either route", async (t) => {
  const checker = await Checker.on(await site.open(t));
  const [, bundle] = (await checker.openSample("New booking")).split("\n\n");
  const prefixed = ["> ", "2026-03-02T09:00:00.123Z INFO "].map((prefix) => bundle.trim().replace(/^/gm, prefix));
  for (const text of [bundle, ...prefixed, `# @via api\n${bundle}`, `See this:\n\n\`\`\`json\n${bundle}\`\`\`\n`]) {
    await checker.paste(text);
    await checker.click("Send again");
    assert.deepEqual(await answers(checker), ["200 booking.new", "409 REC_CONFLICT duplicate"]);
    assert.match(await checker.banner.textContent(), /receiver · 1 errorHTTP/);
  }
});

test("a what-if applies to the first attempt alone", async (t) => {
  const checker = await Checker.on(await site.open(t));
  await checker.openSample("New booking");
  await checker.whatIf("receiver-timeout");
  await checker.click("Send again");
  assert.deepEqual(await answers(checker), ["408 REC_TIMEOUT timeout", "409 REC_CONFLICT duplicate"]);
  await checker.button("1. POST").click();
  await checker.click("Send again");
  assert.equal((await answers(checker))[2], "409 REC_CONFLICT duplicate");
});

test("an answer from the API stops in the API's lane", async (t) => {
  const checker = await Checker.on(await site.open(t));
  await checker.paste(`# @via api\n${goodRequest}\n###\n${goodRequest}`);
  assert.deepEqual(await checker.element.locator(".lanes span").allTextContents(), ["Sender", "API", "Receiver"]);
  assert.deepEqual(await checker.element.locator(".halfway .back").allTextContents(), [
    "401 SEND_UNAUTHORIZED unknown",
  ]);
});

test("a pasted response is explained", async (t) => {
  const checker = await Checker.on(await site.open(t));
  await checker.paste(conflictResponse);
  assert.equal(await checker.answer(), "409 REC_CONFLICT conflict");
  assert.match(await checker.banner.textContent(), /keeps to the standard/);
  assert.match(
    await checker.element.locator(".reasons").textContent(),
    /Who produced it.*receiver.*What to do next.*not/is,
  );
  assert.match(await checker.section("scenarios").textContent(), /slot/);
  assert.match(await checker.section("advice").textContent(), /What to log.*Whom to contact/s);
  assert.doesNotMatch(await checker.section("advice").locator("q").textContent(), /409|REC_/);
  assert.ok(await checker.section("response").isHidden());
  assert.ok(await checker.button("Send again").isDisabled());

  await checker.paste("HTTP/1.1 502 Bad Gateway\nContent-Type: text/html\n\n<h1>Bad Gateway</h1>");
  assert.match(await checker.banner.textContent(), /breaks the standard/);
  assert.match(await checker.element.locator(".reasons").textContent(), /wait \d+, \d+/);
});

test("a response is compared with the verdict on its request", async (t) => {
  const checker = await Checker.on(await site.open(t));
  await checker.paste(`${badRequest}\n###\n${conflictResponse}`);
  assert.match(
    await checker.element.locator(".comparison").textContent(),
    /Not what barscheck would answer.*400 REC_BAD_REQUEST required/s,
  );
});

test("a code or an encoded value alone is explained, and does not look like a pass", async (t) => {
  const checker = await Checker.on(await site.open(t));
  await checker.paste("REC_CONFLICT");
  assert.match(await checker.element.locator(".verdict.idle").textContent(), /^What 409 REC_CONFLICT means/);
  await checker.paste(btoa('{"system":"s","value":"2000000001"}'));
  assert.equal(await checker.element.locator(".verdict.idle").textContent(), "NHSD-Target-Identifier, decoded");
  assert.match(await checker.element.locator("[data-section=decoded] pre").textContent(), /"2000000001"/);
});

test("a byte-order mark does not shift a fix", async (t) => {
  const checker = await Checker.on(await site.open(t));
  await checker.paste("\uFEFFGET /slot");
  await checker.click("Change it to /Slot");
  assert.equal(await checker.element.locator(".cm-line").evaluate((line) => line.textContent.slice(1)), "GET /Slot");
});
