import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { buildToolPath } from "../build/harness/artifacts.mjs";
import { sampleRequest } from "../build/harness/cases.mjs";
import { startDeno, startWorkerd } from "./hosts.mjs";
import { send } from "./http.mjs";

const folder = mkdtempSync(join(tmpdir(), "barscheck-edge-"));
const booking = sampleRequest("New booking");
const hosts = {};

const startWorker = (state, env) => startWorkerd(folder, state, { env });

before(async () => {
  execFileSync(buildToolPath, ["edge", "-write", folder], { stdio: "ignore" });
  cpSync("edge/testdata", folder, { recursive: true });
  hosts.workerd = await startWorker("state");
  hosts.Deno = await startDeno(folder);
});
after(async () => {
  await Promise.all(Object.values(hosts).map((host) => host.stop()));
  rmSync(folder, { recursive: true });
});

for (const host of ["workerd", "Deno"]) {
  const check = async (body, query = "") => {
    const response = await fetch(`${hosts[host].url}check${query}`, { method: "POST", body });
    return { status: response.status, headers: response.headers, body: await response.json() };
  };

  test(`${host}: /check takes text in any encoding, with options`, async () => {
    const { status, headers, body } = await check(Buffer.from(`\ufeff${booking.body}`, "utf16le"));
    assert.deepEqual([status, body[0].workflow, headers.get("Access-Control-Allow-Origin")], [200, "booking.new", "*"]);
    const [busy] = (await check(booking.body, "?given=slot-busy&given=store-failure&strict&detail")).body;
    assert.deepEqual([busy.status, busy.issueCode, busy.trace.length > 0], [409, "conflict", true]);
    const [older] = (await check("GET /Slot?start=getomorrow", "?standard=careconnect")).body;
    assert.deepEqual([older.status, older.source], [400, "provider"]);
  });

  test(`${host}: a switch of /check is on, off or refused`, async () => {
    const traces = async (query) => "trace" in (await check("GET /Slot", query)).body[0];
    for (const value of ["", "=", "=true", "=1", "=TRUE"]) assert.equal(await traces(`?detail${value}`), true, value);
    for (const value of ["=false", "=0", "&detail=0"]) assert.equal(await traces(`?detail${value}`), false, value);
    const faulty = booking.body.replace('"resourceType": "Patient",', '$& "colour": 1,');
    const statuses = [];
    for (const query of ["?strict=0", "?strict=1"]) statuses.push((await check(faulty, query)).body[0].status);
    assert.deepEqual(statuses, [200, 400]);
    for (const name of ["detail", "strict", "coreOnly"]) {
      const { status, body } = await check("GET /Slot", `?${name}=off`);
      assert.deepEqual([status, body.error.message], [400, `${name} must be true, false, 1 or 0, or have no value.`]);
    }
  });

  test(`${host}: /check takes each route that it describes`, async () => {
    const { paths, components } = await (await fetch(`${hosts[host].url}check`)).json();
    const answers = {};
    for (const via of paths["/check"].post.parameters.find(({ name }) => name === "via").schema.enum) {
      const [verdict] = (await check("GET /Slot HTTP/1.1\nAuthorization: Bearer abc\n", `?via=${via}`)).body;
      assert.ok(components.schemas.Verdict.properties.via.enum.includes(verdict.via), via);
      answers[via] = verdict.code;
    }
    assert.deepEqual(answers, {
      auto: "SEND_BAD_REQUEST",
      api: "SEND_BAD_REQUEST",
      apigee: "BAD_REQUEST",
      direct: "REC_BAD_REQUEST",
    });
  });

  test(`${host}: /check names what is unusable, and the next request works`, async () => {
    for (const [text, query, status, cause] of [
      ["", "", 400, /no request/],
      ["[".repeat(200), "", 400, /100 levels/],
      [booking.body, "?edition=1999", 400, /2023 or 2026/],
      [booking.body, "?colour=red", 400, /not an option/],
      [" ".repeat(10 * 2 ** 20 + 1), "", 413, /10 MB/],
    ]) {
      const refusal = await check(text, query);
      assert.equal(refusal.status, status);
      assert.match(refusal.body.error.message, cause);
      assert.equal((await check(booking.body)).status, 200);
    }
  });

  test(`${host}: /check answers a preflight, and describes itself truly`, async () => {
    const url = `${hosts[host].url}check`;
    const headers = { "Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "content-type" };
    const preflight = await fetch(url, { method: "OPTIONS", headers });
    assert.deepEqual([preflight.status, preflight.headers.get("Access-Control-Allow-Headers")], [204, "content-type"]);
    const { paths, components } = await (await fetch(url)).json();
    const [verdict] = (await check("GET /Slot")).body;
    for (const name of components.schemas.Verdict.required) assert.ok(name in verdict, name);
    for (const name of components.schemas.Finding.required) assert.ok(name in verdict.findings[0], name);
    for (const { name } of paths["/check"].post.parameters) {
      assert.doesNotMatch((await check("GET /Slot", `?${name}=x`)).body.error?.message ?? "", /not an option/);
    }
  });
}

test("Deno: the engine has started before the first request", async () => {
  writeFileSync(join(folder, "loaded.js"), 'import "./netlify/check.js"; console.error(engines.length, "at load");');
  const deno = await startDeno(folder, ["watch.js", "loaded.js"]);
  await deno.stop();
  assert.match(deno.output(), /^1 at load/m);
});

test("sandboxes cannot see each other, and can be emptied", async () => {
  const sandbox = (name) => `${hosts.workerd.url}receiver/${name}`;
  const statuses = [];
  for (const name of ["one", "two", "one"]) statuses.push((await send(sandbox(name), booking)).status);
  statuses.push((await fetch(sandbox("one"), { method: "DELETE" })).status);
  for (const name of ["one", "two", "not.a.name"]) statuses.push((await send(sandbox(name), booking)).status);
  assert.deepEqual(statuses, [200, 200, 409, 204, 200, 409, 404]);
});

test("a sandbox knows its duplicates after a restart, and has stored nothing of the patient", async () => {
  for (const triple of ["200", "409 REC_CONFLICT duplicate"]) {
    const worker = await startWorker("restarted");
    assert.equal((await send(`${worker.url}receiver/kept`, booking).finally(worker.stop)).triple, triple);
  }
  const files = readdirSync(join(folder, "restarted"), { recursive: true, withFileTypes: true });
  const stored = files.flatMap((file) =>
    file.isFile() ? readFileSync(join(file.parentPath, file.name), "latin1") : [],
  );
  assert.ok(stored.join().includes(JSON.parse(booking.body).id));
  assert.doesNotMatch(stored.join(), /Testpatient|9990548609|Ankle/);
});

test("a sandbox expires", async (t) => {
  const worker = await startWorker("expiring", { SANDBOX_SECONDS: "0.2" });
  t.after(worker.stop);
  assert.equal((await send(`${worker.url}receiver/brief`, booking)).status, 200);
  await sleep(300);
  assert.equal((await send(`${worker.url}receiver/brief`, booking)).status, 200);
});

test("wrangler.toml and workerd.capnp describe one worker", () => {
  const [wrangler, capnp] = ["wrangler.toml", "workerd.capnp"].map((name) => readFileSync(join(folder, name), "utf8"));
  for (const key of ["main", "compatibility_date", "class_name"]) {
    const value = new RegExp(`^${key} = (".+")$`, "m").exec(wrangler)[1];
    assert.ok(capnp.includes(value), `${key} = ${value}`);
  }
});

test("wrangler takes the worker in a dry run, within the free plan's size, and sends nothing", () => {
  const checkout = join(folder, "checkout");
  for (const name of ["worker.js", "barscheck.wasm"]) cpSync(join(folder, name), join(checkout, "dist", name));
  cpSync("edge/wrangler.toml", join(checkout, "wrangler.toml"));
  const env = {
    PATH: process.env.PATH,
    HOME: folder,
    XDG_CONFIG_HOME: folder,
    NO_COLOR: "1",
    WRANGLER_SEND_METRICS: "false",
    WRANGLER_SEND_ERROR_REPORTS: "false",
    // The banner looks for a newer release.
    WRANGLER_HIDE_BANNER: "true",
    NODE_OPTIONS: `--require ${JSON.stringify(join(folder, "offline.cjs"))}`,
  };
  // A checkout and a release each have a wrangler.toml.
  for (const cwd of [checkout, folder]) {
    const args = [resolve("node_modules/wrangler/bin/wrangler.js"), "deploy", "--dry-run", "--outdir", "out"];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, env, encoding: "utf8" });
    assert.deepEqual([status, stderr], [0, ""], stdout);
    assert.match(stdout, /env\.SANDBOXES \(Sandbox\)\s+Durable Object/);
    assert.ok(Number(/gzip: ([\d.]+) KiB/.exec(stdout)[1]) < 3 * 1024, stdout);
    assert.ok(readdirSync(join(cwd, "out")).some((name) => name.endsWith("barscheck.wasm")));
  }
  assert.match(readFileSync(".gitignore", "utf8"), /^\.wrangler\/$/m);
});
