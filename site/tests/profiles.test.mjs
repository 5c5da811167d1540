import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { useSite } from "../../build/harness/browser.mjs";
import { Checker, goodRequest } from "./checker.mjs";

const site = useSite();

const url = "https://profiles.example/OurPatient";
const profile = (changes) =>
  JSON.stringify({
    resourceType: "StructureDefinition",
    url,
    name: "OurPatient",
    type: "Patient",
    kind: "resource",
    derivation: "constraint",
    baseDefinition: "http://hl7.org/fhir/StructureDefinition/Patient",
    differential: { element: [{ id: "Patient.birthDate", path: "Patient.birthDate", min: 1 }] },
    ...changes,
  });
const patient = JSON.stringify({ resourceType: "Patient", meta: { profile: [url] } });

function fhirPackage(files) {
  const entries = Object.entries(files).flatMap(([name, text]) => {
    const header = Buffer.alloc(512);
    header.write(`package/${name}`);
    header.write(text.length.toString(8).padStart(11, "0"), 124);
    header.write("ustar", 257);
    return [header, Buffer.from(text), Buffer.alloc(511 - ((text.length + 511) % 512))];
  });
  return gzipSync(Buffer.concat([...entries, Buffer.alloc(1024)]));
}

async function add(page, checker, name, content) {
  const chooser = page.waitForEvent("filechooser");
  await checker.button("Open files").click();
  await (await chooser).setFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
}

test("a resource with an error never looks like a pass", async (t) => {
  const checker = await Checker.on(await site.open(t));
  const faulty = '{"resourceType": "Patient", "gender": "F"}';
  await checker.paste(faulty);
  assert.equal(await checker.banner.textContent(), "This Patient is not valid · 1 error");
  assert.equal(await checker.banner.getAttribute("class"), "verdict fail");
  assert.match(await checker.section("alternatives").textContent(), /400 REC_BAD_REQUEST structure/);
  assert.ok(await checker.button("Send again").isDisabled());
  await checker.paste(`${faulty}\n###\n${goodRequest}`);
  assert.equal(await checker.element.locator(".exchange .fail").textContent(), "1. This Patient is not valid: 1 error");
});

test("a dropped package is used until it is removed, and a share link says that it lacks it", async (t) => {
  const page = await site.open(t);
  const checker = await Checker.on(page);
  await checker.paste(patient);
  await checker.drop("ours.tgz", fhirPackage({ "patient.json": profile(), "examples/broken.json": "{" }));
  assert.match(await checker.element.locator(".profiles li").textContent(), /^ours\.tgz 1 definition/);
  assert.match(await checker.banner.textContent(), /not valid/);
  await checker.button("Done").click();
  await checker.button("Share").click();
  assert.match(await checker.element.getByRole("dialog").textContent(), /does not hold your profiles/);
  await checker.button("Cancel").click();
  await checker.button("Profiles in use").click();
  await checker.click("Remove ours.tgz");
  assert.match(await checker.banner.textContent(), /is valid/);
  assert.equal(await page.evaluate(() => localStorage.length + sessionStorage.length), 0);
});

test("a broken file is named, and the earlier profiles stay in use", async (t) => {
  const page = await site.open(t);
  const checker = await Checker.on(page);
  await checker.tool("Profiles");
  await checker.after(() => add(page, checker, "good.json", profile()));
  for (const [name, content, cause] of [
    ["orphan.json", profile({ url: `${url}2`, baseDefinition: `${url}3` }), /orphan\.json.*OurPatient3/],
    ["cut.tgz", fhirPackage({ "a.json": profile() }).subarray(0, 60), /cut\.tgz.*cut short/],
    ["bomb.tgz", gzipSync(Buffer.alloc(129 * 2 ** 20), { level: 1 }), /bomb\.tgz.*128 MB/],
  ]) {
    await add(page, checker, name, content);
    await checker.element.locator(".profiles .notice", { hasText: cause }).waitFor();
  }
  await checker.button("Done").click();
  await checker.paste(patient);
  assert.match(await checker.banner.textContent(), /not valid/);
});
