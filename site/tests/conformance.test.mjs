import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "../../build/harness/browser.mjs";
import { Checker } from "./checker.mjs";

const site = useSite();

/** Opens a sound booking, then plants an error in the Patient and a warning in the headers. */
async function openFaultyBooking(t) {
  const checker = await Checker.on(await site.open(t));
  const sound = await checker.openSample("New booking");
  const faulty = sound.replace('"birthDate"', '"birthdate"').replace(/^Content-Type: .*\n/m, "");
  await checker.paste(faulty);
  return { checker, faulty };
}

test("a 200 with errors is no clean pass, and the strict switch lets them decide", async (t) => {
  const { checker } = await openFaultyBooking(t);
  assert.equal(await checker.answer(), "200 booking.new");
  assert.match(await checker.banner.textContent(), /200, but a validating receiver would answer 400: 1 error/);
  assert.equal(await checker.banner.getAttribute("class"), "verdict warn");
  await checker.after(() => checker.element.getByRole("checkbox", { name: "Strict" }).check());
  assert.equal(await checker.answer(), "400 REC_BAD_REQUEST structure");
});

test("one click applies a fix, and Undo takes it back", async (t) => {
  const { checker, faulty } = await openFaultyBooking(t);
  await checker.click(/^Fix: .*birthDate/);
  assert.equal(await checker.text(), faulty.replace('"birthdate"', '"birthDate"'));
  assert.equal(await checker.banner.getAttribute("class"), "verdict pass");
  await checker.after(() => checker.page.keyboard.press("ControlOrMeta+z"));
  assert.equal(await checker.text(), faulty);
});

test("findings are grouped by resource, and the filter lasts while the text changes", async (t) => {
  const { checker, faulty } = await openFaultyBooking(t);
  const findings = checker.section("findings");
  assert.match(
    (await findings.locator(".resource").allTextContents()).join("|"),
    /^Patient \(entry \d+\)\|The request as a whole$/,
  );
  await findings.getByLabel(/warning/).uncheck();
  await checker.paste(`${faulty}\n`);
  assert.equal(await findings.locator(".finding.warning").count(), 0);
  assert.ok((await findings.locator(".finding.error").count()) > 0);
  assert.match(await findings.textContent(), /Hidden by the filter: 1 finding/);
});
