// Installs each package in an empty folder outside the checkout, and uses it as its manual says.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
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

test("an install from a git URL checks and serves", async (t) => {
  const repository = join(root, "repository");
  const built = [".git", ".cache", "node_modules", "dist", "release"];
  cpSync(".", repository, { recursive: true, filter: (path) => !built.includes(basename(path)) });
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
