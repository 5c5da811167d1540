import assert from "node:assert/strict";
import { test } from "node:test";
import { binaryPath, sitePath } from "../../build/harness/artifacts.mjs";
import { useSite } from "../../build/harness/browser.mjs";
import { startProgram } from "../../build/harness/servers.mjs";
import { audit } from "./audit.mjs";
import { Checker, correlationId, markup, requestId } from "./checker.mjs";

const site = useSite();
const headers = {
  "X-Request-Id": requestId,
  "X-Correlation-Id": correlationId,
  Authorization: "Bearer made-up-secret",
};

/** Starts a receiver and a watcher in front of it, and opens the watcher's page. */
async function watch(t, ...flags) {
  const receiver = await startProgram(binaryPath, ["receive", "--port", "0", "--via", "direct"]);
  t.after(receiver.stop);
  const watcher = await startProgram(binaryPath, [
    "watch",
    "--to",
    receiver.url,
    "--port",
    "0",
    "--page-port",
    "0",
    ...flags,
  ]);
  t.after(watcher.stop);
  const address = /page is at (\S+)/.exec(watcher.output())[1];
  const page = await site.open(t, address);
  const send = async (path, more) => (await fetch(watcher.url + path, { headers: { ...headers, ...more } })).text();
  return { page, address, send, watcher };
}

async function follow(page, exchange, name) {
  const link = page.locator(`#exchange-${exchange}`).getByRole("link", { name });
  const [opened] = await Promise.all([page.context().waitForEvent("page"), link.click()]);
  return opened;
}

test("traffic appears as it passes, as text, and opens in the playground", async (t) => {
  const { page, address, send, watcher } = await watch(t, "--site", sitePath, "--edition", "2026");
  const requested = [];
  page.context().on("request", (request) => requested.push(request.url()));
  await page.getByText("Nothing yet").waitFor();
  await send("metadata");
  await send("Appointment/1042?access_token=made-up-query");
  await send("metadata", { "X-Request-Id": markup });
  await page.locator("#exchange-3 .entry").nth(1).waitFor();
  assert.deepEqual(await page.locator("h2").allTextContents(), ["Exchange 3", "Exchange 2", "Exchange 1"]);
  assert.deepEqual(await page.locator("#exchange-2 .grade").allTextContents(), ["Fail", "Pass"]);
  assert.match(await page.locator("#exchange-3").innerText(), /<img src=x/);
  assert.equal(await page.locator("main img, main script").count(), 0);
  assert.doesNotMatch(await page.content(), /made-up/);
  await audit(page);

  const playground = await follow(page, 2, "Open in the playground");
  const checker = await Checker.on(playground);
  const text = await checker.text();
  assert.match(text, /^GET \/Appointment\/1042\?access_token=\{\{removed\}\}.*\nHTTP\/1.1 400 /s);
  assert.doesNotMatch(text, /made-up/);
  assert.match(await checker.answer(), /400 REC_BAD_REQUEST value/);
  assert.equal(await checker.element.locator("select[name=edition]").inputValue(), "2026");
  assert.deepEqual(
    requested.filter((url) => !url.replace("blob:", "").startsWith(address)),
    [],
  );

  await watcher.stop();
  await page.getByText("The watcher has stopped").waitFor();
});

test("a binary without the site says what to do, and still shows an exchange's text", async (t) => {
  const { page, send } = await watch(t);
  await send("metadata", { "X-Note": markup });
  await page.locator(".entry").nth(1).waitFor();
  assert.ok(await page.getByText("--site dist").isVisible());
  assert.equal(await page.getByRole("link", { name: "Open in the playground" }).count(), 0);
  await audit(page);
  const shown = await follow(page, 1, "Show the text");
  assert.ok((await shown.locator("pre").innerText()).includes(`X-Note: ${markup}`));
  // The first load can be over before the harness listens for breaches of the page's policy.
  await shown.reload();
  assert.equal(await shown.evaluate(() => window.injected), undefined);
});
