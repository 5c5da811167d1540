// The playground before its editor and its engine have arrived.
import assert from "node:assert/strict";
import { test } from "node:test";
import { deflateRawSync } from "node:zlib";
import { useSite } from "../../build/harness/browser.mjs";
import { Checker, goodRequest } from "./checker.mjs";

const site = useSite();
const files = { editor: "**/editor-*.js", engine: "**/*.wasm" };

/** Opens the playground with those files held back. `send` lets one through, or fails it. */
async function openHeld(t, address = "", options = {}) {
  const send = {};
  const prepare = async (page) => {
    for (const [name, pattern] of Object.entries(files)) {
      const decided = new Promise((resolve) => {
        send[name] = resolve;
      });
      await page
        .context()
        .route(pattern, async (route) => ((await decided) === "fail" ? route.abort() : route.continue()));
    }
  };
  const page = await site.open(t, address, { ...options, prepare });
  const checker = new Checker(page.locator("bars-check"));
  await checker.editor.waitFor();
  return { page, checker, send };
}

test("the opening verdict shows first, and nothing moves or is drawn again when the rest arrives", async (t) => {
  for (const viewport of [
    { width: 1280, height: 800 },
    { width: 375, height: 800 },
  ]) {
    const { page, checker, send } = await openHeld(t, "", { viewport });
    assert.equal(await checker.answer(), "400 REC_BAD_REQUEST invariant");
    const boxes = (...selectors) =>
      Promise.all(
        [".panes", ".answer", ".toolbar", ".report", ...selectors].map((part) =>
          page.locator(part).first().boundingBox(),
        ),
      );
    const before = await boxes(".plain-editor", ".plain-editor mark");
    const place = checker.button(/^Line \d+/).first();
    await place.evaluate((button) => button.focus({ preventScroll: true }));
    const changes = await checker.element.evaluateHandle(({ shadowRoot }) => {
      const seen = [];
      const observer = new MutationObserver((records) => seen.push(...records));
      observer.observe(shadowRoot.querySelector(".answer [role=status]"), { childList: true, subtree: true });
      return seen;
    });
    send.editor();
    send.engine();
    await checker.settled();
    const after = await boxes(".cm-editor", ".cm-lintRange-error");
    const [was, is] = [before.pop(), after.pop()];
    assert.deepEqual(after, before);
    assert.ok(Math.abs(is.x - was.x) < 3 && Math.abs(is.y - was.y) < 3, JSON.stringify([was, is]));
    assert.equal(await changes.evaluate((seen) => seen.length), 0);
    assert.ok(await place.evaluate((button) => button.matches(":focus")));
  }
});

test("early typing takes the opening verdict away, and carries on in the editor", async (t) => {
  const { page, checker, send } = await openHeld(t);
  await checker.editor.fill(goodRequest.replace("Definition", ""));
  assert.equal(await checker.banner.textContent(), "Loading the checker…");
  assert.equal(await checker.element.locator(".finding").count(), 0);
  await checker.editor.evaluate((area) => area.setSelectionRange(12, 12));
  await page.keyboard.type("Defi");
  send.editor();
  await page.locator(".cm-editor").waitFor();
  await page.keyboard.type("nition");
  assert.equal(await checker.banner.textContent(), "Loading the checker…");
  send.engine();
  await checker.settled();
  assert.equal(await checker.text(), goodRequest);
  assert.equal(await checker.answer(), "200");
});

test("a setting, Clear, a share link and a failed engine each leave no opening verdict", async (t) => {
  const link = `#v1=${deflateRawSync(JSON.stringify({ text: goodRequest })).toString("base64url")}`;
  for (const [address, act, words] of [
    ["", ({ page }) => page.locator("select[name=edition]").selectOption("2026"), "Loading the checker"],
    ["", ({ checker }) => checker.button("Clear").click(), "Loading the checker"],
    [link, () => {}, "Loading the checker"],
    ["", ({ send }) => [send.editor(), send.engine("fail")], "did not load"],
  ]) {
    const held = await openHeld(t, address);
    await act(held);
    await held.checker.banner.getByText(words).waitFor();
    assert.equal(await held.checker.element.locator(".finding, [data-part=status], mark").count(), 0);
  }
});

test("without the editor, the plain field still checks", async (t) => {
  const { page, checker, send } = await openHeld(t);
  send.editor("fail");
  send.engine();
  await checker.settled();
  await page.getByText("The full editor did not load").waitFor();
  await checker.button(/^Line \d+/).click();
  await checker.after(() => page.keyboard.insertText("booked"));
  assert.equal(await checker.answer(), "200 booking.new");
});

test("without JavaScript the opening sample has its verdict", async (t) => {
  const page = await site.open(t, "", { javaScriptEnabled: false });
  assert.equal(await page.locator(".playground [data-part=code]").textContent(), "REC_BAD_REQUEST");
  assert.ok(await page.locator(".playground .waiting").isHidden());
});
