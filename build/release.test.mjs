// Installs each package in an empty folder outside the checkout, and uses it as its manual says.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, delimiter, join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { inflateRawSync } from "node:zlib";
import { Checker } from "../site/tests/checker.mjs";
import { buildToolPath } from "./harness/artifacts.mjs";
import { launchBrowser } from "./harness/browser.mjs";
import { startHandler, startProgram } from "./harness/servers.mjs";

const root = mkdtempSync(join(tmpdir(), "barscheck-release-"));
const release = join(root, "release");
const { version } = JSON.parse(readFileSync("package.json", "utf8"));
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe" });
let browser;

before(async () => {
  run(".", buildToolPath, "release", "-host-only", "-out", release);
  browser = await launchBrowser();
});
after(async () => {
  await browser?.close();
  rmSync(root, { recursive: true });
});

function project(name, files) {
  const folder = join(root, name);
  mkdirSync(folder);
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  return folder;
}

function install(name, source) {
  const folder = project(name, { "package.json": '{"type": "module"}', "read.http": "GET /Appointment/1042" });
  run(folder, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source);
  return folder;
}

/** The checkout as a fresh clone would have it. */
function copyCheckout(name) {
  const built = [".git", ".cache", "node_modules", "dist", "release"];
  cpSync(".", join(root, name), { recursive: true, filter: (path) => !built.includes(basename(path)) });
  return join(root, name);
}

async function checksAndServes(t, cwd, program, env) {
  const options = { cwd, env, encoding: "utf8" };
  assert.equal(spawnSync(program, ["--version"], options).stdout, `barscheck ${version}\n`);
  const fromFile = spawnSync(program, ["check", "read.http"], options);
  assert.equal(fromFile.status, 1);
  assert.match(fromFile.stdout, /^400 REC_BAD_REQUEST value\n/);
  const piped = spawnSync(program, ["check", "--json"], { ...options, input: "GET /metadata" });
  assert.deepEqual([piped.status, JSON.parse(piped.stdout).status], [0, 200]);

  const server = await startProgram(program, ["serve", "--port", "0"], { cwd, env });
  t.after(server.stop);
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  const response = await page.goto(server.url);
  assert.match(response.headers()["content-security-policy"], /default-src 'none'/);
  assert.equal(await (await Checker.on(page)).answer(), "400 REC_BAD_REQUEST invariant");
  assert.equal((await page.goto(`${server.url}docs/slot`)).status(), 200);
  assert.equal((await fetch(`${server.url}..%2fheaders.json`)).status, 404);
  assert.match(await (await fetch(`${server.url}NOTICES.txt`)).text(), /@codemirror\/view/);
  await page.close();
}

test("every file of a release has its checksum", () => {
  const sums = readFileSync(join(release, "SHA256SUMS"), "utf8");
  const names = readdirSync(release).filter((name) => name !== "SHA256SUMS");
  const sum = (name) =>
    createHash("sha256")
      .update(readFileSync(join(release, name)))
      .digest("hex");
  assert.equal(sums, names.map((name) => `${sum(name)}  ${name}\n`).join(""));
  for (const end of [".tgz", "-site.zip", "-worker.zip"]) assert.ok(names.includes(`barscheck-${version}${end}`), end);
});

test("each archive has the notices of what it holds, and of no tool", () => {
  const zipped = (end) => {
    const zip = readFileSync(join(release, `barscheck-${version}${end}`));
    // A name's first mention ends its file's header, but for a field whose length comes just before it.
    const name = zip.indexOf("NOTICES.txt");
    return String(inflateRawSync(zip.subarray(name + "NOTICES.txt".length + zip.readUInt16LE(name - 2))));
  };
  const texts = {
    site: zipped("-site.zip"),
    worker: zipped("-worker.zip"),
    npm: run(release, "tar", "-xzOf", `barscheck-${version}.tgz`, "package/wasm/dist/NOTICES.txt"),
    binary: readFileSync(join(release, "NOTICES.txt"), "utf8"),
  };
  const holders = (pattern) => Object.keys(texts).filter((name) => pattern.test(texts[name]));
  for (const engine of [/The barscheck authors/, /The Go Authors/, /# github.com\/tidwall\/gjson/, /HL7 UK/, /CC0/]) {
    assert.deepEqual(holders(engine), ["site", "worker", "npm", "binary"], engine.source);
  }
  for (const editor of [/# @codemirror\/view \d/, /# style-mod \d/]) {
    assert.deepEqual(holders(editor), ["site", "npm", "binary"], editor.source);
  }
  assert.deepEqual(holders(/# .*(esbuild|goldmark|playwright|medplum)/), []);
});

test("the binary checks and serves, with neither Go nor Node on the PATH", async (t) => {
  const binary = readdirSync(release).find((name) => /-(linux|darwin|windows)-/.test(name));
  const folder = project("binary", { "read.http": "GET /Appointment/1042" });
  await checksAndServes(t, folder, join(release, binary), { PATH: "" });
});

test("the npm package works as a command, in Node, in TypeScript and in a browser", async (t) => {
  const folder = install("npm", join(release, `barscheck-${version}.tgz`));
  await checksAndServes(t, folder, join(folder, "node_modules/.bin/barscheck"));
  assert.match(run(folder, "npx", "--no", "barscheck", "explain", "425"), /REC_TOO_EARLY/);

  const program = `import { buildOutcome, check, InputError } from "barscheck";
    const [verdict] = await check("GET /metadata", { given: ["tls-failure"] });
    const built = await buildOutcome({ code: "REC_CONFLICT", issueCode: "conflict", diagnostics: "Taken." });
    const refused = await check("").catch((fault) => fault instanceof InputError);
    console.log(verdict.code, built.status, refused);`;
  writeFileSync(join(folder, "main.js"), program);
  assert.equal(run(folder, "node", "main.js"), "REC_FORBIDDEN 409 true\n");

  const typed = `${program}
    import "barscheck/element";
    document.createElement("bars-check").text = verdict.summary;
    // @ts-expect-error: there is no such edition
    await check("", { edition: "1999" });`;
  writeFileSync(join(folder, "typed.ts"), typed);
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022"];
  run(folder, resolve("node_modules/.bin/tsc"), ...flags, "typed.ts");

  const { exports } = JSON.parse(readFileSync(join(folder, "node_modules/barscheck/package.json"), "utf8"));
  const imports = { barscheck: exports["."].default, "barscheck/element": exports["./element"].default };
  const html = `<!doctype html><script type="importmap">${JSON.stringify({ imports })}</script>
    <script type="module">import "barscheck/element"; ${program}</script><bars-check>GET /Slot</bars-check>`;
  const server = await startHandler(({ url }, response) => {
    if (!url.startsWith("/wasm/")) return response.setHeader("Content-Type", "text/html").end(html);
    response.setHeader("Content-Type", url.endsWith(".js") ? "text/javascript" : "application/wasm");
    return response.end(readFileSync(join(folder, "node_modules/barscheck", url)));
  });
  t.after(server.stop);
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  const [logged] = await Promise.all([page.waitForEvent("console"), page.goto(server.url)]);
  assert.equal(logged.text(), "REC_FORBIDDEN 409 true");
  assert.equal(await (await Checker.on(page)).answer(), "400 REC_BAD_REQUEST required");
});

test("the element works when Vite has bundled it, and has no dead link", async (t) => {
  const folder = install("vite", join(release, `barscheck-${version}.tgz`));
  const html = `<!doctype html><title>Onboarding</title><link rel="icon" href="data:,">
    <script type="module">
      import "barscheck/element";
      import { check } from "barscheck";
      document.title = (await check("GET /Slot"))[0].code;
    </script>
    <bars-check workbench site="/embed/barscheck/">GET /Slot</bars-check>
    <bars-check workbench>GET /Slot</bars-check>`;
  writeFileSync(join(folder, "index.html"), html);
  cpSync(join(folder, "node_modules/barscheck/wasm/dist/site"), join(folder, "public/barscheck"), { recursive: true });
  // Under this base, the bundle lies in embed/assets/, as the site's own checker does.
  const vite = [resolve("node_modules/vite/bin/vite.js"), "--base", "/embed/"];
  run(folder, "node", ...vite, "build");
  const address = ["--host", "127.0.0.1", "--port", "0"];
  const server = await startProgram("node", [...vite, "preview", ...address], {
    cwd: folder,
    env: { ...process.env, NO_COLOR: "1" },
  });
  t.after(server.stop);
  const context = await browser.newContext();
  t.after(() => context.close());
  context.setDefaultTimeout(60_000);
  const faults = [];
  context.on("weberror", (fault) => faults.push(String(fault.error())));
  context.on("response", (response) => response.status() >= 400 && faults.push(response.url()));
  const page = await context.newPage();
  await page.goto(`${server.url}embed/`);
  await page.waitForFunction(() => document.title === "REC_BAD_REQUEST");

  const [linked, alone] = [await Checker.on(page, 0), await Checker.on(page, 1)];
  assert.equal(await linked.answer(), "400 REC_BAD_REQUEST required");
  const [manual] = await Promise.all([context.waitForEvent("page"), linked.banner.getByRole("link").click()]);
  assert.match(await manual.locator("h1").textContent(), /REC_BAD_REQUEST/);
  await manual.close();

  assert.equal(await alone.answer(), "400 REC_BAD_REQUEST required");
  await alone.button("Compose").click();
  const compose = page.getByRole("dialog").getByRole("button", { name: "Compose" });
  await compose.waitFor();
  assert.equal(await alone.element.locator("a").or(alone.button("Share")).count(), 0);
  await alone.after(() => compose.click());
  assert.match(await alone.answer(), /^200 /);
  assert.deepEqual(faults, []);
});

test("the site builds in Netlify's order: npm install, then Go, then the command", () => {
  const config = readFileSync("netlify.toml", "utf8");
  const setting = (name) => new RegExp(`^${name} = "(.*)"$`, "m").exec(config)?.[1] ?? "";
  const cwd = copyCheckout("netlify");
  // Go may share a folder with the programs that npm needs, so the PATH is a folder of links to those alone.
  const bin = project("netlify-bin", {});
  for (const name of ["node", "npm", "sh"]) {
    const folder = process.env.PATH.split(delimiter).find((folder) => existsSync(join(folder, name)));
    symlinkSync(name === "node" ? process.execPath : join(folder, name), join(bin, name));
  }
  const quiet = { npm_config_audit: "false", npm_config_prefer_offline: "true" };
  const withoutGo = { cwd, env: { ...process.env, ...quiet, PATH: bin }, stdio: "pipe" };
  assert.equal(spawnSync("go", ["version"], withoutGo).error?.code, "ENOENT");
  execFileSync("sh", ["-c", `npm install ${setting("NPM_FLAGS")}`], withoutGo);
  execFileSync("sh", ["-c", setting("command")], { cwd, env: { ...process.env, BARSCHECK_WASM: "" }, stdio: "pipe" });
  for (const file of ["index.html", "NOTICES.txt"]) assert.ok(existsSync(join(cwd, setting("publish"), file)), file);
  assert.ok(existsSync(join(cwd, setting("edge_functions"), `${setting("function")}.js`)));
});

test("an install from a git URL checks and serves", async (t) => {
  const repository = copyCheckout("repository");
  const git = (...args) => run(repository, "git", "-c", "user.name=test", "-c", "user.email=test@example.org", ...args);
  for (const args of [["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message", "Copy"]]) git(...args);
  const folder = install("git", `git+${pathToFileURL(repository)}`);
  await checksAndServes(t, folder, join(folder, "node_modules/.bin/barscheck"));
});

test("another Go module can import the validator", () => {
  const folder = project("go", {
    "go.mod": `module example\n\ngo 1.26\n\nrequire barscheck v0.0.0\n\nreplace barscheck => ${JSON.stringify(resolve("."))}\n`,
    "main.go": `package main
      import ("fmt"; "barscheck/validator")
      func main() { v, err := validator.Check("GET /Slot", validator.Options{}); fmt.Println(v[0].Triple, err) }`,
  });
  assert.equal(run(folder, "go", "run", "-mod=mod", "."), "400 REC_BAD_REQUEST required <nil>\n");
});
