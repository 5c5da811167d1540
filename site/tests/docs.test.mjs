import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "../../build/harness/browser.mjs";
import { Checker, goodRequest } from "./checker.mjs";

const site = useSite();
const stillAnswer = async (example) => (await example.locator(".still [data-part]").allTextContents()).join(" ");

test("an example reads without JavaScript, and links to its whole request", async (t) => {
  const page = await site.open(t, "docs/codes/rec_not_found/", { javaScriptEnabled: false });
  const example = page.locator(".example");
  assert.equal(await stillAnswer(example), "404 REC_NOT_FOUND not-found");
  // Some versions of Chromium style a text file inline, which the policy reports, so it is fetched and not opened.
  const whole = await fetch(
    new URL(await example.getByRole("link", { name: /^Open/ }).getAttribute("href"), page.url()),
  );
  assert.match(await whole.text(), /@given not-found/);
});

test("one click makes an example editable in place, with the same verdict", async (t) => {
  const page = await site.open(t, "docs/slot/");
  const example = page.locator(".example").first();
  const still = await stillAnswer(example);
  assert.equal(page.workers().length, 0);
  await example.getByRole("button", { name: /^Edit/ }).click();
  const checker = await Checker.on(example);
  assert.equal(await checker.answer(), still);
  await checker.paste(goodRequest.replace("GET", "PUT"));
  assert.equal(await checker.answer(), "405 REC_METHOD_NOT_ALLOWED not-supported");
  await example.getByRole("button", { name: /^Close/ }).click();
  assert.ok(await example.locator(".still").isVisible());
});

test("each row of a table runs, and gets the answer that it shows", async (t) => {
  const page = await site.open(t, "docs/codes/rec_server_error/");
  const rows = await page.locator("table.rules").first().locator("tr[data-example]").all();
  assert.ok(rows.length > 0);
  for (const row of rows) {
    await row.getByRole("button", { name: /^Run/ }).click();
    assert.equal(await (await Checker.on(page)).answer(), await row.locator(".answer-text").first().textContent());
    await row.getByRole("button", { name: /^Close/ }).click();
  }
});

test("search finds a status, a code and an issue code, by keyboard", async (t) => {
  const page = await site.open(t, "docs/");
  const search = page.getByRole("searchbox");
  await search.fill("zzzz");
  await page.getByText("Nothing found").waitFor();
  for (const query of ["409", "duplicate", "REC_CONFLICT"]) {
    await search.fill(query);
    await search.press("Enter");
    await page.locator(".results a:focus").waitFor();
    const best = (await page.locator(".results strong").allTextContents()).slice(0, 5);
    assert.ok(best.includes("REC_CONFLICT"), `${query} found ${best}`);
  }
  await page.keyboard.press("Enter");
  await page.waitForURL(`${site.url}docs/codes/rec_conflict/`);
});

test("the table of triples filters by words and by menu", async (t) => {
  const page = await site.open(t, "docs/triples/");
  const shown = () =>
    page
      .locator("tbody tr:visible")
      .evaluateAll((rows) => rows.map((row) => [0, 1, 2].map((i) => row.cells[i].textContent).join(" ")));
  const all = await shown();
  await page.getByLabel("Words").fill("409 rec_conflict");
  assert.deepEqual(await shown(), ["409 REC_CONFLICT conflict", "409 REC_CONFLICT duplicate"]);
  await page.locator("select[name=retry]").selectOption("delivered");
  assert.deepEqual(await shown(), ["409 REC_CONFLICT duplicate"]);
  assert.equal(
    await page.locator("form [role=status]", { hasText: "Showing" }).textContent(),
    `Showing 1 of ${all.length} triples`,
  );
});

test("the builder writes JSON and XML, and warns of patient data and stack traces", async (t) => {
  const page = await site.open(t, "docs/builder/");
  const built = async (part) => {
    await page.locator(".builder[data-state=settled]").waitFor();
    return page.locator(part).textContent();
  };
  const scenario = page.locator("option[data-code=REC_NOT_FOUND]").first();
  await page.locator("select[name=scenario]").selectOption(await scenario.getAttribute("value"));
  await page.getByLabel("Diagnostics").fill("No such service <here>.");
  assert.match(await built("[data-part=head]"), /^HTTP\/1.1 404 Not Found\n.*X-Request-Id: [\da-f-]{36}/s);
  await page.getByRole("button", { name: "Copy body" }).click();
  await page.getByRole("button", { name: "Copied" }).waitFor();
  const [issue] = JSON.parse(await page.evaluate(() => navigator.clipboard.readText())).issue;
  assert.deepEqual(
    [issue.code, issue.details.coding[0].code, issue.diagnostics],
    ["not-found", "REC_NOT_FOUND", "No such service <here>."],
  );
  assert.equal(await built(".warnings"), "");

  await page.getByRole("radio", { name: "XML" }).check();
  assert.match(await built("[data-part=body]"), /<diagnostics value="No such service &lt;here/);
  await page.getByLabel("Diagnostics").fill("Patient 999 054 8609 failed at com.example.Book.run(Book.java:12)");
  assert.match(await built(".warnings"), /NHS number.*stack trace/);
});
