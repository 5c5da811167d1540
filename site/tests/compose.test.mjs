import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "../../build/harness/browser.mjs";
import { audit } from "./audit.mjs";
import { Checker } from "./checker.mjs";

const site = useSite();

/** Presses Tab until the focus is on a control. */
async function tabTo(page, control, key = "Tab") {
  await control.waitFor();
  for (let presses = 0; !(await control.evaluate((element) => element.matches(":focus"))); presses++) {
    assert.ok(presses < 40, `the keyboard does not reach ${control}`);
    await page.keyboard.press(key);
  }
}

test("compose a booking and cancel it, by keyboard alone", async (t) => {
  const page = await site.open(t, "");
  const checker = await Checker.on(page);
  const { keyboard } = page;
  const dialog = page.getByRole("dialog");
  await tabTo(page, checker.button("Compose"));
  await keyboard.press("Enter");
  await tabTo(page, dialog.getByLabel("Use case"));
  await keyboard.type("a2t1");
  await keyboard.press("Tab");
  await keyboard.type("no id");
  await keyboard.press("Enter");
  await dialog.getByText(/must be an id/).waitFor();
  await audit(page);

  await keyboard.press("ControlOrMeta+a");
  await keyboard.type("2000012345");
  await keyboard.press("Tab");
  await keyboard.type("curl");
  await tabTo(page, dialog.getByRole("button", { name: "Compose" }));
  await checker.after(() => keyboard.press("Enter"));
  assert.equal(await checker.answer(), "200 booking.new");
  const booking = await checker.text();
  assert.match(booking, /^curl [\s\S]*a2t1\|booked[\s\S]*dos-service-id\|2000012345/);

  await tabTo(page, checker.button("Next step"), "Shift+Tab");
  await keyboard.press("Enter");
  await tabTo(page, dialog.getByRole("button", { name: "The cancellation of a booking" }));
  await audit(page);
  await checker.after(() => keyboard.press("Enter"));
  await checker.element.getByText("Added at the end: the cancellation of a booking.").waitFor();
  assert.equal(await checker.answer(), "200 booking.cancel");
  const both = await checker.text();
  assert.ok(both.startsWith(booking));
  const values = (name) => new Set(both.match(new RegExp(`${name}: [0-9a-f-]+`, "g"))).size;
  assert.deepEqual([values("X-Request-Id"), values("X-Correlation-Id")], [2, 1]);
  assert.ok(await checker.button("Next step").isHidden());
  await audit(page);

  await checker.after(() => keyboard.press("ControlOrMeta+z"));
  assert.equal(await checker.text(), booking);
});

test("the use cases are those of the chosen workflow", async (t) => {
  const page = await site.open(t, "");
  const checker = await Checker.on(page);
  await checker.button("Compose").click();
  const dialog = page.getByRole("dialog");
  const [name, useCase] = [dialog.getByLabel("Workflow or operation"), dialog.getByLabel("Use case")];
  await name.selectOption("slot");
  assert.ok(await useCase.isDisabled());
  await name.selectOption("referral-response.rejected");
  assert.deepEqual(await useCase.evaluate((menu) => [...menu.options].map(({ value }) => value)), ["a6t2", "a6t3"]);
  await dialog.getByLabel("Body").selectOption("xml");
  await checker.after(() => dialog.getByRole("button", { name: "Compose" }).click());
  assert.equal(await checker.answer(), "200 referral-response.rejected");
  assert.match(await checker.text(), /<Bundle xmlns/);
});
