import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "../../build/harness/browser.mjs";
import { audit } from "./audit.mjs";
import { Checker, ids } from "./checker.mjs";

const site = useSite();

/** Presses Tab until a control has the focus, so that a control out of the keyboard's reach fails. */
async function tabTo(page, control, key = "Tab") {
  for (let presses = 0; presses < 40; presses++) {
    if (await control.evaluate((element) => element.matches(":focus"))) return;
    await page.keyboard.press(key);
  }
  assert.fail("the keyboard does not reach it");
}

test("one pastes a broken referral and fixes all of it that is safe, by keyboard", async (t) => {
  const page = await site.open(t);
  const checker = await Checker.on(page);
  const good = await checker.openSample(/new referral/i);
  assert.equal(await checker.button("Fix all").isVisible(), false);
  // A misspelt code could have been meant for another, so it stays.
  const left = good.replace('"use": "official"', '"use": "offical"');
  const broken = left
    .replace('"status": "active"', '"status": "Active"')
    .replace('"birthDate"', '"birthdate"')
    .replace('"intent": "plan"', '"intnet": ["plan"]');
  await checker.paste(broken);
  assert.match(await checker.answer(), /^400 /);

  await tabTo(page, checker.button("Fix all"));
  await audit(page);
  await checker.after(() => page.keyboard.press("Enter"));
  assert.equal(await checker.text(), left);
  assert.match(await checker.answer(), /^200 /);
  const said = checker.element.locator(".announcement");
  assert.match(await said.textContent(), /Fixed 4 problems\. Left for you: 1 error\./);

  await tabTo(page, said.locator("summary"), "Shift+Tab");
  await page.keyboard.press("Enter");
  assert.equal(await said.getByRole("listitem").count(), 4);
  await audit(page);

  await tabTo(page, checker.editor);
  await checker.after(() => page.keyboard.press("ControlOrMeta+z"));
  assert.equal(await checker.text(), broken);
});

test("a body is formatted and converted in place, or refused with its line", async (t) => {
  const page = await site.open(t);
  const checker = await Checker.on(page);
  const request = (format, body) =>
    `POST /Appointment HTTP/1.1\n${ids}\nContent-Type: application/fhir+${format}\n` +
    `Content-Length: ${Buffer.byteLength(body)}\n\n${body}`;
  const json = request("json", '{\n  "resourceType": "Appointment",\n  "comment": "Zoë"\n}');
  const xml = request("xml", '<Appointment xmlns="http://hl7.org/fhir">\n  <comment value="Zoë"/>\n</Appointment>');
  await checker.paste(request("json", '{"resourceType":"Appointment","comment":"Zoë"}'));
  for (const [tool, text] of [
    ["Format", json],
    ["Convert to XML", xml],
    ["Convert to JSON", json],
  ]) {
    await checker.after(() => checker.tool(tool));
    assert.equal(await checker.text(), text);
  }

  await checker.paste(json.replace("comment", "remarks"));
  await checker.tool("Convert to XML");
  await checker.button("Go to line 9").press("Enter");
  assert.match(await checker.element.locator(".announcement").textContent(), /has no element "remarks"/);
  assert.equal(await checker.text(), json.replace("comment", "remarks"));
  await audit(page);
});
