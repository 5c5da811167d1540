import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { shared } from "../../build/harness/artifacts.mjs";
import { useSite } from "../../build/harness/browser.mjs";
import { audit } from "./audit.mjs";
import { Checker, goodRequest, markup } from "./checker.mjs";

const site = useSite();
const official = shared("standard/messages");
const referral = readFileSync("validator/scenario/samples/referral.new.json", "utf8");
const lost = "urn:uuid:00000000-0000-4000-8000-000000000000";

async function openMap(t, text, options) {
  const page = await site.open(t, "", options);
  const checker = await Checker.on(page);
  await checker.paste(text);
  await checker.tool("Map");
  const map = checker.element.getByRole("region", { name: "Map" });
  await map.getByRole("treeitem").first().waitFor();
  return { page, checker, map, selected: map.getByRole("treeitem", { selected: true }) };
}

async function tabTo(page, locator) {
  for (let presses = 0; !(await locator.evaluate((element) => element.matches(":focus"))); presses++) {
    assert.ok(presses < 10, "Tab does not reach it");
    await page.keyboard.press("Tab");
  }
}

test("a broken reference is found on the map and mended, by keyboard alone", async (t) => {
  const bundle = JSON.parse(referral);
  const { subject } = bundle.entry.find(({ resource }) => resource.resourceType === "CarePlan").resource;
  const patient = subject.reference;
  subject.reference = lost;
  const { page, checker, map, selected } = await openMap(t, JSON.stringify(bundle, null, 2));
  const broken = map.getByRole("button", { name: "1 reference leads nowhere" });
  await tabTo(page, broken);
  await page.keyboard.press("Enter");
  assert.equal(await selected.textContent(), `subject leads nowhere: ${lost}`);
  assert.equal(await map.locator(".map-box.selected").textContent(), `✕ Leads nowhere${lost}`);
  assert.match(await map.getByRole("treeitem", { expanded: true }).textContent(), /^CarePlan.*leads nowhere/);
  await audit(page);

  await page.keyboard.press("Enter");
  await checker.after(() => page.keyboard.insertText(patient));
  await broken.waitFor({ state: "hidden" });
  assert.deepEqual(JSON.parse(await checker.text()), JSON.parse(referral));
  assert.match(await selected.textContent(), /^subject to Patient/);
  assert.equal(await map.locator(".map-box.nowhere").count(), 0);
});

test("the outline, the drawing and the cursor follow each other", async (t) => {
  const { page, checker, map, selected } = await openMap(t, referral);
  const box = map.locator(".map-box.selected > b");
  await tabTo(page, map.getByRole("treeitem").first());
  for (const key of ["ArrowRight", "ArrowRight"]) await page.keyboard.press(key);
  await map.getByRole("treeitem", { name: /^focus to/ }).click();
  await page.keyboard.press("ArrowRight");
  assert.match(await selected.textContent(), /^ServiceRequest.*Focus/);
  assert.equal(await box.textContent(), "ServiceRequest");

  await map.locator(".map-box", { hasText: /^Patient/ }).click();
  assert.match(await selected.textContent(), /^Patient/);
  await checker.element.locator(".cm-line", { hasText: '"resourceType": "Patient"' }).waitFor();

  await checker.editor.press("ControlOrMeta+Home");
  await box.waitFor({ state: "detached" });
  await checker.element.locator(".cm-line", { hasText: '"resourceType": "MessageHeader"' }).click();
  assert.equal(await box.textContent(), "MessageHeader");
});

test("pasted markup stays text, a huge bundle is cut, and no body is explained", async (t) => {
  const resource = { resourceType: "Location", name: markup, partOf: { reference: markup } };
  const entry = Array.from({ length: 450 }, () => ({ resource }));
  const { page, checker, map } = await openMap(t, JSON.stringify({ resourceType: "Bundle", entry }));
  assert.match(await map.locator(".notice").textContent(), /the first 200 resources and 200 references/);
  assert.equal(await map.locator(".map-box.resource").count(), 200);
  assert.equal(await map.locator(".map-box.resource > span").first().textContent(), markup);
  assert.equal(await map.locator("img, script").count(), 0);
  assert.equal(await page.evaluate(() => window.injected), undefined);
  await checker.paste(goodRequest);
  await map.getByText("There is nothing to draw").waitFor();
});

test("the largest official message is readable without scrolling", { skip: official.skip }, async (t) => {
  const text = readFileSync(join(official.path, "REFREQ8D.xml"), "utf8");
  const { map } = await openMap(t, text, { viewport: { width: 1440, height: 1000 } });
  const view = await map.getByRole("img", { name: "A drawing of 28 resources" }).boundingBox();
  const boxes = await Promise.all((await map.locator(".map-box").all()).map((box) => box.boundingBox()));
  assert.equal(await map.locator(".map-box.resource").count(), 28);
  assert.equal(await map.locator(".map-box.nowhere").count(), 0);
  for (const a of boxes) {
    assert.ok(a.height >= 26 && a.x + a.width <= view.x + view.width && a.y + a.height <= view.y + view.height);
    assert.equal(boxes.filter((b) => Math.abs(a.x - b.x) < a.width && Math.abs(a.y - b.y) < a.height).length, 1);
  }
});
