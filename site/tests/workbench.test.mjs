import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "../../build/harness/browser.mjs";
import { audit } from "./audit.mjs";
import { Checker, goodRequest, ids } from "./checker.mjs";

const site = useSite();
const base64 = (value) => Buffer.from(JSON.stringify(value)).toString("base64");
const target = { system: "https://fhir.nhs.uk/Id/dos-service-id", value: "2000099999" };

async function open(t, options) {
  const page = await site.open(t, "", options);
  const checker = await Checker.on(page);
  await checker.editor.focus();
  await checker.element.locator(".assisted").waitFor();
  return { page, checker, keys: page.keyboard };
}

test("a resource is typed with completion, and explained, by keyboard", async (t) => {
  const { page, checker, keys } = await open(t);
  /** CodeMirror ignores Enter for a moment after its list opens, so the list is audited or waited on first. */
  const accept = async (name, look = () => page.waitForTimeout(300)) => {
    await checker.element.getByRole("option", { name, selected: true }).waitFor();
    await look();
    await keys.press("Enter");
  };
  await checker.paste('{"resourceType": "Patient",\n');
  await keys.type('"gend');
  await accept("gender", () => audit(page));
  await keys.type("fe");
  await accept("female");
  await checker.after(() => keys.type("}"));
  assert.deepEqual(JSON.parse(await checker.text()), { resourceType: "Patient", gender: "female" });

  await keys.press("Home");
  await keys.press("ArrowRight");
  await keys.press("F1");
  const explanation = checker.element.locator(".explanation");
  assert.match(
    await explanation.textContent(),
    /^Patient.gender code, 0..1 \(optional in FHIR\)FHIR allows male, female/,
  );
  assert.match(await checker.element.locator(".cm-announced").textContent(), /^Patient.gender: code/);
  await audit(page);
  await keys.press("Escape");
  await explanation.waitFor({ state: "detached" });
  await checker.editor.getByText('"gender"').hover();
  assert.match(await explanation.textContent(), /^Patient.gender/);
});

test("a Base64 header is edited as JSON, in the form that was pasted, in one undo step", async (t) => {
  const { page, checker, keys } = await open(t);
  const raw = (a, b) => `${goodRequest}NHSD-Target-Identifier: ${a}\nNHSD-Requesting-Software: ${b}\n`;
  const curl = (a, b) =>
    `# 🙂\ncurl 'https://bars.example/metadata' -H "NHSD-Target-Identifier: ${a}" \\\n -H 'NHSD-Requesting-Software: ${b}'`;
  const [other, device] = [
    { ...target, value: "1" },
    { resourceType: "Device", id: "é 🙂" },
  ];
  for (const form of [raw, curl]) {
    const before = form(base64(target), base64({ resourceType: "Device" }));
    await checker.paste(before);
    await checker.tool("Edit Base64 headers");
    const box = checker.element.getByRole("textbox", { name: "NHSD-Target-Identifier" });
    assert.equal(await box.inputValue(), JSON.stringify(target, null, 2));
    await box.fill('{"system": ');
    await checker.button("Apply").press("Enter");
    await checker.element.getByRole("alert").getByText("NHSD-Target-Identifier is not valid JSON").waitFor();
    assert.equal(await checker.text(), before);
    if (form === raw) await audit(page);
    await box.fill(JSON.stringify(other, null, 2));
    await checker.element.getByRole("textbox", { name: "NHSD-Requesting-Software" }).fill(JSON.stringify(device));
    await checker.after(() => checker.button("Apply").press("Enter"));
    assert.equal(await checker.text(), form(base64(other), base64(device)));
    await checker.after(() => keys.press("ControlOrMeta+z"));
    assert.equal(await checker.text(), before);
  }
});

test("the menu works by keyboard", async (t) => {
  const { page, checker, keys } = await open(t);
  await checker.paste(goodRequest);
  const focused = () => checker.element.locator(":focus").textContent();
  const items = await checker.element.locator("[role=menuitem]").allTextContents();
  await checker.button("Tools").press("ArrowUp");
  assert.equal(await focused(), items.at(-1));
  await keys.press("ArrowDown");
  assert.equal(await focused(), items[0]);
  await audit(page);
  assert.ok(await checker.element.getByRole("menuitem", { name: "Edit Base64 headers" }).isDisabled());
  await keys.press("p");
  await keys.press("Enter");
  await checker.element.getByRole("dialog", { name: "Your own profiles" }).waitFor();
  await keys.press("Escape");
  assert.equal(await focused(), "Tools");
  assert.equal(await checker.element.getByRole("menu").count(), 0);
});

test("warnings that the official examples earn are folded, and a sender's own is not", async (t) => {
  const { page, checker } = await open(t);
  const identifier = ["3478526985", "9000000008"].map((value) => ({
    system: "https://fhir.nhs.uk/Id/nhs-number",
    value,
  }));
  await checker.paste(JSON.stringify({ resourceType: "Patient", identifier }));
  const visible = async () =>
    (await checker.element.locator(".finding:visible").allTextContents()).join().match(/\d{10}/g);
  assert.deepEqual(await visible(), ["9000000008"]);
  await checker.element.getByText("1 finding that NHS England's own examples also earn").press("Enter");
  assert.deepEqual(await visible(), ["9000000008", "3478526985"]);
  await audit(page);
});

test("the files that are fetched do not depend on the text", async (t) => {
  const fetched = [];
  for (const text of [
    "GET /metadata",
    `GET /metadata HTTP/1.1\n${ids}x\nNHSD-Target-Identifier: ${base64(target)}\n`,
  ]) {
    const seen = new Set();
    const { page, checker } = await open(t, {
      prepare: (page) => page.on("request", (request) => seen.add(request.url())),
    });
    await checker.paste(text);
    for (const action of await checker.element.locator(".actions button:visible").all()) {
      if (await action.isVisible()) await action.press("Enter");
      await page.keyboard.press("Escape");
    }
    await page.waitForLoadState("networkidle");
    fetched.push([...seen].sort());
  }
  assert.deepEqual(fetched[0], fetched[1]);
});

test("the tools work offline after one visit", async (t) => {
  const page = await site.open(t, "", { serviceWorkers: "allow" });
  await page.getByText("The whole site now works offline").waitFor();
  await page.context().setOffline(true);
  await page.reload();
  const checker = await Checker.on(page);
  await checker.paste(`${goodRequest}NHSD-Target-Identifier: ${base64(target)}\n`);
  await checker.element.locator(".assisted").waitFor();
  await page.keyboard.type("Acc");
  await checker.element.getByRole("option", { name: "Accept", exact: true }).waitFor();
  await checker.tool("Profiles");
  await checker.element.getByRole("dialog").waitFor();
});
