import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pageFiles, sitePath } from "../../build/harness/artifacts.mjs";
import { useSite } from "../../build/harness/browser.mjs";
import { audit } from "./audit.mjs";
import { badRequest, Checker, conflictResponse, goodRequest } from "./checker.mjs";

const site = useSite();

for (const address of [
  "docs/",
  "docs/codes/",
  "docs/codes/rec_conflict/",
  "docs/triples/",
  "docs/embedding/",
  "nowhere",
]) {
  test(`${address} has no axe violation`, async (t) => audit(await site.open(t, address)));
}

for (const part of ["diagram", "sequence"]) {
  test(`a page with a ${part} has no axe violation`, async (t) => {
    const file = pageFiles().find((file) => readFileSync(join(sitePath, file), "utf8").includes(`class="${part}"`));
    assert.ok(file, `no page has a ${part}`);
    await audit(await site.open(t, file));
  });
}

test("no page is too wide for a phone", async (t) => {
  const page = await site.open(t, "docs/", { viewport: { width: 320, height: 640 }, javaScriptEnabled: false });
  // The pages of the codes share a template, and this one has the longest name.
  const files = pageFiles().filter((file) => !/^docs\/codes\/(?!proxy_unprocessable|index)/.test(file));
  for (const file of files) {
    await page.goto(site.url + file);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320, file);
  }
});

test("the rules page has no axe violation", async (t) => {
  const page = await site.open(t, "docs/rules/");
  // Every rule comes from one template, and auditing hundreds takes minutes.
  await page.locator(".rule").evaluateAll((rules) => {
    for (const rule of rules.slice(25)) rule.remove();
  });
  await audit(page);
});

test("a scenario page has no axe violation, still or live, with search results open", async (t) => {
  const page = await site.open(t, "docs/slot/");
  await audit(page);
  await page.getByRole("button", { name: /^Run/ }).first().click();
  await Checker.on(page);
  await page.getByRole("searchbox").fill("409");
  await page.locator(".results a").first().waitFor();
  await audit(page);
});

test("the playground has no axe violation in any of its states", async (t) => {
  const page = await site.open(t);
  const checker = await Checker.on(page);
  await checker.section("trace").locator("summary").click();
  await checker.button("What if").click();
  await audit(page);
  await checker.paste([goodRequest, badRequest, conflictResponse].join("\n###\n"));
  await checker.button("Pasted response").click();
  await audit(page);
  await checker.button("Share").click();
  await checker.button("Make the link").click();
  await checker.button("Copy link").waitFor();
  await audit(page);
});

test("the builder has no axe violation while it warns", async (t) => {
  const page = await site.open(t, "docs/builder/");
  await page.getByLabel("Diagnostics").fill("No record for NHS number 9990548609");
  await page.locator(".warnings .notice").waitFor();
  await audit(page);
});

test("the page for iframes has no axe violation", async (t) => {
  const page = await site.open(t, "embed/");
  await (await Checker.on(page)).paste(goodRequest);
  await audit(page);
});
