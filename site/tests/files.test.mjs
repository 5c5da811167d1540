import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "../../build/harness/browser.mjs";
import { badRequest, Checker, goodRequest, ids } from "./checker.mjs";

const site = useSite();

test("a dropped or opened file gets the same verdict in any ordinary encoding", async (t) => {
  const page = await site.open(t);
  const checker = await Checker.on(page);
  const text = `# Zoë's café\n${badRequest}`;
  const windows = text.replaceAll("\n", "\r\n");
  for (const [name, bytes] of Object.entries({
    "UTF-8 with a byte-order mark": Buffer.from(`\ufeff${windows}`),
    "UTF-16LE": Buffer.from(`\ufeff${windows}`, "utf16le"),
    "UTF-16BE": Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    "Windows-1252": Buffer.from(windows, "latin1"),
    "old Mac line ends": Buffer.from(text.replaceAll("\n", "\r")),
  })) {
    await checker.click("Clear");
    await checker.drop("request.http", bytes);
    assert.equal(await checker.text(), text, name);
    assert.equal(await checker.answer(), "400 REC_BAD_REQUEST required", name);
  }
  const chooser = page.waitForEvent("filechooser");
  await checker.button("Open file").click();
  const file = { name: "good.http", mimeType: "text/plain", buffer: Buffer.from(`\ufeff${goodRequest}`, "utf16le") };
  await checker.after(async () => (await chooser).setFiles(file));
  assert.equal(await checker.answer(), "200");
});

test("a file that is no text is refused by name", async (t) => {
  const checker = await Checker.on(await site.open(t));
  await checker.drop("picture.png", Buffer.from("89504e470d0a1a0a0000000d49484452000000010000000108060000", "hex"));
  assert.match(await checker.banner.textContent(), /picture\.png could not be opened/);
});

test("a 5 MB paste is checked off the page's thread, and the editor draws only what is in sight", async (t) => {
  const page = await site.open(t);
  const checker = await Checker.on(page);
  const bundle = JSON.parse((await checker.openSample("New booking")).split("\n\n")[1]);
  const { resource } = bundle.entry.find((entry) => entry.resource.resourceType === "Organization");
  for (let size = 0; size < 5_000_000; size += JSON.stringify(bundle.entry.at(-1)).length) {
    const id = crypto.randomUUID();
    bundle.entry.push({ fullUrl: `urn:uuid:${id}`, resource: { ...resource, id } });
  }
  await page.evaluate(() => {
    // The page's own thread would throw here if it ran the engine.
    window.WebAssembly = undefined;
  });
  for (const text of [JSON.stringify(bundle), JSON.stringify(bundle, null, "\t")]) {
    await checker.paste(text);
    assert.equal(await checker.answer(), "200 booking.new");
    assert.ok((await checker.editor.evaluate((editor) => editor.textContent.length)) < 100_000);
    await checker.after(() => page.keyboard.type("x"));
    assert.equal(await checker.answer(), "400 REC_BAD_REQUEST structure");
  }
});

test("past a limit the refusal names it, and the next check works", async (t) => {
  const checker = await Checker.on(await site.open(t));
  const head = `POST /$process-message HTTP/1.1\n${ids}\n\n`;
  await checker.paste(`${head}{"resourceType": "Bundle", "id": "${"a".repeat(11 * 1024 * 1024)}"}`);
  assert.match(await checker.banner.textContent(), /cannot be checked.*10 MB/s);
  await checker.paste(`${head}${'{"a":'.repeat(200)}1${"}".repeat(200)}`);
  assert.match(await checker.banner.textContent(), /cannot be checked.*100/s);
  await checker.paste(goodRequest);
  assert.equal(await checker.answer(), "200");
});
