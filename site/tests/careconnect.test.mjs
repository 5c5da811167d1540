import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "../../build/harness/browser.mjs";
import { Checker } from "./checker.mjs";

const site = useSite();
const stops = (checker) => checker.element.locator(".path strong").allTextContents();

test("Care Connect can be chosen by hand, and has its own path", async (t) => {
  const checker = await Checker.on(await site.open(t));
  await checker.paste("GET /metadata HTTP/1.1\nAccept: application/fhir+json\n");
  assert.equal(await checker.answer(), "400 REC_BAD_REQUEST invalid");
  await checker.choose("standard", "careconnect");
  assert.equal(await checker.answer(), "400 invalid");
  assert.deepEqual(await stops(checker), ["Consumer", "Spine Secure Proxy", "Provider"]);
  assert.equal(await checker.element.locator(".path .failed strong").textContent(), "Spine Secure Proxy");
  assert.ok(await checker.element.locator("select[name=edition]").isDisabled());
});

test("Care Connect is recognised from its headers, has a page for its code, and can be shared without its JWT", async (t) => {
  const page = await site.open(t, "docs/codes/invalid_nhs_number/");
  await page.getByRole("button", { name: /^Edit/ }).click();
  const checker = await Checker.on(page);
  assert.equal(await checker.answer(), "422 INVALID_NHS_NUMBER value");
  assert.equal(await checker.banner.getByRole("link").getAttribute("href"), page.url());

  await checker.button("Share").click();
  await checker.button("Make the link").click();
  const shared = await Checker.on(
    await site.open(t, await checker.element.locator("[data-link=playground]").textContent()),
  );
  assert.match(await shared.text(), /Bearer \{\{removed\}\}/);
  assert.equal(await shared.answer(), "422 INVALID_NHS_NUMBER value");
});
