import assert from "node:assert/strict";
import { test } from "node:test";
import { brotliCompressSync } from "node:zlib";
import { useSite } from "../../build/harness/browser.mjs";
import { startHandler } from "../../build/harness/servers.mjs";
import { badRequest, Checker, goodRequest } from "./checker.mjs";

const site = useSite();

/** Opens a page of someone else's, on a second origin. */
async function openHost(t, body, { headers, prepare } = {}) {
  const host = await startHandler((_, response) => {
    response.writeHead(200, { "Content-Type": "text/html", ...headers });
    response.end(`<!doctype html><title>Onboarding</title>${body}`);
  });
  t.after(host.stop);
  return site.open(t, host.url, { prepare });
}

async function snippets(t) {
  const page = await site.open(t, "docs/embedding/");
  await page.locator(".copy").first().waitFor();
  const texts = await page.locator(".copyable pre").allTextContents();
  return {
    script: texts.find((text) => text.includes("<bars-check")),
    iframe: texts.find((text) => text.includes("<iframe")),
    sandbox: texts.find((text) => text.startsWith("sandbox=")),
  };
}

test("the script snippet works as copied, under the policy that its page asks for", async (t) => {
  const { script } = await snippets(t);
  const policy = `default-src 'none'; script-src ${site.url} 'wasm-unsafe-eval'; connect-src ${site.url}; worker-src blob:`;
  const page = await openHost(t, script, { headers: { "Content-Security-Policy": policy } });
  const checker = await Checker.on(page);
  assert.equal(await checker.answer(), "200");
  await checker.paste(badRequest);
  assert.equal(await checker.answer(), "400 REC_BAD_REQUEST required");
  assert.equal(await checker.banner.getByRole("link").getAttribute("href"), `${site.url}docs/codes/rec_bad_request/`);
});

test("elements take their own options, share one engine, and keep apart from the host's styles", async (t) => {
  const engines = [];
  const page = await openHost(
    t,
    `<style>p { color: rgb(255, 0, 255) } body { font: italic 40px serif } button { display: none }</style>
    <script type="module" src="${site.url}embed/bars-check.js"></script>
    <p class="verdict">The host's own</p>
    <bars-check given="not-found">
      GET /MessageDefinition?context=2000099999
    </bars-check>
    <bars-check via="api"><script type="text/plain">GET /nowhere?a=1&copy=<b></script></bars-check>
    <bars-check edition="1999">GET /metadata</bars-check>
    <bars-check via="apigee" given="rate-limited">GET /metadata</bars-check>`,
    {
      prepare: (page) =>
        page.context().on("request", (request) => request.url().endsWith(".wasm") && engines.push(request)),
    },
  );
  const [first, second, third] = await Promise.all([0, 1, 2].map((index) => Checker.on(page, index)));
  assert.equal(await first.answer(), "404 REC_NOT_FOUND not-found");
  assert.equal(await second.text(), "GET /nowhere?a=1&copy=<b>");
  assert.equal(await second.answer(), "404 PROXY_NOT_FOUND not-found");
  assert.match(await third.banner.textContent(), /edition must be one of 2023, 2026/);
  assert.equal(await (await Checker.on(page, 3)).answer(), "429 PROXY_TOO_MANY_REQUESTS 429");
  assert.equal(engines.length, 1);
  assert.equal(page.workers().length, 1);

  const look = (element) => {
    const { color, fontStyle, paddingLeft } = getComputedStyle(element);
    return { magenta: color === "rgb(255, 0, 255)", fontStyle, paddingLeft };
  };
  assert.deepEqual(await page.locator("body > p").evaluate(look), {
    magenta: true,
    fontStyle: "italic",
    paddingLeft: "0px",
  });
  assert.deepEqual(await first.element.locator(".why").evaluate(look), {
    magenta: false,
    fontStyle: "normal",
    paddingLeft: "0px",
  });
  assert.equal(await page.evaluate(() => document.styleSheets.length + document.adoptedStyleSheets.length), 1);

  const status = await first.element.evaluate(
    (element) =>
      new Promise((resolve) => {
        element.addEventListener("verdict", ({ detail }) => resolve(detail[0].status));
        element.removeAttribute("given");
      }),
  );
  assert.equal(status, 200);
});

for (const [name, attribute] of [
  ["a plain", ""],
  ["a sandboxed", 'sandbox="allow-scripts"'],
]) {
  test(`the iframe snippet works in ${name} frame`, async (t) => {
    const { iframe } = await snippets(t);
    const page = await openHost(t, iframe.replace("<iframe", `<iframe ${attribute}`));
    const checker = await Checker.on(page.frameLocator("iframe"));
    await checker.banner.locator("[data-part=status]").waitFor();
    assert.equal(await checker.answer(), "200");
    await checker.paste(goodRequest.replace("GET", "DELETE"));
    assert.equal(await checker.answer(), "405 REC_METHOD_NOT_ALLOWED not-supported");
  });
}

test("in the sandbox that the manual gives, a link opens a page that works", async (t) => {
  const { iframe, sandbox } = await snippets(t);
  const page = await openHost(t, iframe.replace("<iframe", `<iframe ${sandbox}`));
  const checker = await Checker.on(page.frameLocator("iframe"));
  await checker.banner.locator("[data-part=status]").waitFor();
  await checker.paste(badRequest);
  const [manual] = await Promise.all([page.context().waitForEvent("page"), checker.banner.getByRole("link").click()]);
  await manual.getByRole("button", { name: /^Edit/ }).first().click();
  assert.match(await (await Checker.on(manual)).answer(), /^400 REC_BAD_REQUEST/);
});

test("only the embed can be framed, or read from another origin", async (t) => {
  const addresses = ["", "docs/slot/", "embed/"].map((address) => site.url + address);
  const page = await openHost(t, addresses.map((address) => `<iframe src="${address}"></iframe>`).join(""));
  const framed = page
    .mainFrame()
    .childFrames()
    .map((frame) => frame.url());
  assert.deepEqual(
    framed.filter((address) => addresses.includes(address)),
    [`${site.url}embed/`],
  );
  const readable = await page.evaluate(
    (addresses) =>
      Promise.all(
        addresses.map((address) =>
          fetch(address).then(
            () => true,
            () => false,
          ),
        ),
      ),
    addresses,
  );
  assert.deepEqual(readable, [false, false, true]);
});

test("an embed has the workbench only when its author asks", async (t) => {
  const script = `<script src="${site.url}embed/bars-check.js"></script>`;
  const use = async (body) => {
    const files = [];
    const page = await openHost(t, body, {
      prepare: (page) => page.on("request", (request) => files.push(request.url())),
    });
    const checker = await Checker.on(body.includes("iframe") ? page.frameLocator("iframe") : page);
    await checker.paste(goodRequest);
    return { checker, files };
  };
  for (const body of [`${script}<bars-check></bars-check>`, `<iframe src="${site.url}embed/"></iframe>`]) {
    const { checker, files } = await use(body);
    assert.deepEqual(await checker.element.locator(".tools button").allTextContents(), [
      "Open file",
      "Clear",
      "Send again",
      "Share",
    ]);
    assert.deepEqual(
      files.filter((file) => file.includes("workbench")),
      [],
    );
    const code = await (await fetch(files.find((file) => file.includes("/checker")))).text();
    assert.ok(!code.includes("cm-completion") && !code.includes("menuitem"));
    const size = brotliCompressSync(code).length;
    assert.ok(size <= 116_000, `the checker takes ${size} bytes`);
    t.diagnostic(`the checker takes ${size} bytes with brotli`);
  }
  for (const body of [
    `${script}<bars-check workbench></bars-check>`,
    `<iframe width="700" height="700" sandbox="allow-scripts" src="${site.url}embed/?workbench"></iframe>`,
  ]) {
    const { checker } = await use(body);
    await checker.element.locator(".assisted").waitFor();
    await checker.tool("Profiles");
    await checker.element.getByRole("dialog", { name: "Your own profiles" }).waitFor();
  }
});

test("the host's shortcuts take no key that is typed in the editor, and keep the others", async (t) => {
  const page = await openHost(
    t,
    `<input><script src="${site.url}embed/bars-check.js"></script><bars-check></bars-check>
    <script>
      window.heard = [];
      for (const type of ["keydown", "keypress", "keyup"]) document.addEventListener(type, (event) => {
        if (event.target.tagName === "INPUT" || event.key === "Control") return;
        if (type === "keydown" || event.key === "/") heard.push(event.key);
        if (event.key === "/") { event.preventDefault(); document.querySelector("input").focus(); }
      });
    </script>`,
  );
  const checker = await Checker.on(page);
  await checker.editor.focus();
  await page.keyboard.type("GET /metadata");
  for (const key of ["ArrowLeft", "Control+k", "Tab"]) await page.keyboard.press(key);
  assert.equal(await checker.text(), "GET /metadata");
  assert.deepEqual(await page.evaluate(() => window.heard), ["k", "Tab"]);
});
