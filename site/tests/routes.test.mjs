import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "../../build/harness/browser.mjs";
import { Checker } from "./checker.mjs";

const site = useSite();
const withoutIds = "GET /MessageDefinition?context=2000099999 HTTP/1.1\nAuthorization: Bearer abc\n";
const stops = (checker) => checker.element.locator(".path li").allTextContents();

test("the route apigee can be chosen, lists the standard's answer, and is kept by a share link", async (t) => {
  const checker = await Checker.on(await site.open(t));
  await checker.paste(withoutIds);
  assert.match(await checker.section("alternatives").textContent(), /400 BAD_REQUEST invalid/);
  await checker.choose("via", "apigee");
  assert.equal(await checker.answer(), "400 BAD_REQUEST invalid");
  assert.equal(await checker.element.locator(".path .failed strong").textContent(), "API");
  assert.match(await checker.section("alternatives").textContent(), /400 SEND_BAD_REQUEST invalid/);
  assert.match(await checker.element.locator(".reasons").textContent(), /through the published proxy/);

  await checker.button("Share").click();
  await checker.button("Make the link").click();
  await checker.button("Copy link").click();
  const { hash } = new URL(await checker.page.evaluate(() => navigator.clipboard.readText()));
  const opened = await Checker.on(await site.open(t, hash));
  assert.equal(await opened.element.locator("select[name=via]").inputValue(), "apigee");
  assert.equal(await opened.answer(), "400 BAD_REQUEST invalid");
});

test("a bundle alone is sent again through the proxy with a token", async (t) => {
  const checker = await Checker.on(await site.open(t));
  const booking = await checker.openSample("New booking");
  await checker.paste(`# @via apigee\n${booking.slice(booking.indexOf("\n{") + 1)}`);
  await checker.click("Send again");
  assert.equal(await checker.answer(), "409 REC_CONFLICT duplicate");
  assert.deepEqual(await checker.element.locator(".lanes span").allTextContents(), ["Sender", "API", "Receiver"]);
});

test("a success says who gave it, and its path ends there", async (t) => {
  const checker = await Checker.on(await site.open(t));
  for (const [sample, status, party, last] of [
    ["A ping", "200", "the API", /^APIAnswered here$/],
    ["Creating an endpoint", "200", "the API", /^APIAnswered here$/],
    ["Creating a pointer", "201", "the receiver", /^Receiver\d+ passed$/],
  ]) {
    await checker.openSample(sample);
    assert.equal(await checker.answer(), status, sample);
    assert.equal(await checker.banner.locator(".outcome").textContent(), `Accepted by ${party}`, sample);
    assert.match((await stops(checker)).at(-1), last, sample);
  }
});

test("the page of the two routes has both answers in a row, and runs the proxy's", async (t) => {
  const page = await site.open(t, "docs/apigee/");
  const row = (fault) => page.locator("tr", { hasText: fault }).first();
  const answers = (fault) => row(fault).locator(".answer-text").allTextContents();
  assert.deepEqual(await answers("An ID is not a UUID"), [
    "400 PROXY_BAD_REQUEST invalid",
    "400 REC_BAD_REQUEST value",
  ]);
  assert.deepEqual(await answers("An ID header is absent"), [
    "400 SEND_BAD_REQUEST invalid",
    "400 BAD_REQUEST invalid",
  ]);
  await row("An ID header is absent").getByRole("button", { name: "Run" }).click();
  assert.equal(await (await Checker.on(page)).answer(), "400 BAD_REQUEST invalid");
});
