import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "../../build/harness/browser.mjs";
import { Checker, correlationId } from "./checker.mjs";

const site = useSite();
const file = (content) => Buffer.from(JSON.stringify(content, null, 2));

const header = [
  { key: "X-Request-Id", value: "{{$guid}}" },
  { key: "X-Correlation-Id", value: "{{thread}}" },
];
const item = Array.from({ length: 60 }, (_, index) => ({
  name: `Request ${index + 1}`,
  request: { header, url: `{{base}}/MessageDefinition${index % 20 === 9 ? "" : "?context=2000099999"}` },
}));
const collection = file({ info: { _postman_id: "1" }, item });
const environment = (value) => file({ name: "Test", values: [{ key: "thread", value }] });

test("one steps through a collection's requests, and sees which fail", async (t) => {
  const page = await site.open(t);
  const checker = await Checker.on(page);
  await checker.drop("bars.json", collection);
  const chosen = checker.element.locator(".requests [aria-pressed=true]");
  assert.match(await checker.element.locator(".tally").textContent(), /60 requests: 3 failed, 57 passed/);
  assert.equal(await chosen.textContent(), "Fails Request 10 400");
  await checker.button("Next failure").click();
  assert.match(await chosen.textContent(), /Request 30 /);
  await chosen.press("ArrowDown");
  assert.equal(await chosen.textContent(), "Passes Request 31 200");
  assert.equal(await checker.answer(), "200");
  await page.keyboard.press("End");
  assert.match(await chosen.textContent(), /Request 60 /);
  assert.equal(await checker.element.locator(".requests li button:not([tabindex='-1'])").count(), 1);
});

test("an environment is dropped before or after its collection, and can be removed", async (t) => {
  const checker = await Checker.on(await site.open(t));
  const tally = checker.element.locator(".tally");
  await checker.drop("test.json", environment("not-a-uuid"));
  assert.match(await checker.banner.textContent(), /Postman environment.*Check the collection/);
  await checker.drop("bars.json", collection);
  assert.match(await tally.textContent(), /60 failed/);
  await checker.click("Remove the environment test.json");
  assert.match(await tally.textContent(), / 3 failed/);
  await checker.drop("test.json", environment(`${correlationId}x`));
  assert.match(await tally.textContent(), /60 failed/);
});
