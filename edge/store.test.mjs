// A sandbox's rows and the engine's copy of them, on workerd, when things go wrong.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { buildToolPath } from "../build/harness/artifacts.mjs";
import { sampleRequest } from "../build/harness/cases.mjs";
import { startWorkerd } from "./hosts.mjs";
import { asAnotherSender, send, withHeader } from "./http.mjs";

const folder = mkdtempSync(join(tmpdir(), "barscheck-store-"));
const booking = sampleRequest("New booking");
const [duplicate, conflict] = ["409 REC_CONFLICT duplicate", "409 REC_CONFLICT conflict"];
const start = (state, env) => startWorkerd(folder, state, { modules: ["meddle.js", "watch.js"], env });
let worker;

async function restart() {
  await worker.stop();
  worker = await start("state");
}

before(async () => {
  execFileSync(buildToolPath, ["edge", "-write", folder], { stdio: "ignore" });
  cpSync("edge/testdata", folder, { recursive: true });
  worker = await start("state");
});
after(async () => {
  await worker?.stop();
  rmSync(folder, { recursive: true });
});

function sandbox(host = () => worker) {
  const name = randomUUID();
  const url = () => `${host().url}receiver/${name}`;
  const meddle = async (action, value = null) =>
    (await fetch(url(), { method: "POST", headers: { Meddle: action }, body: JSON.stringify(value) })).json();
  return {
    url,
    meddle,
    rows: () => meddle("sql", "SELECT id, text FROM entries"),
    async triples(...requests) {
      const got = [];
      for (const request of requests) got.push((await send(url(), request)).triple);
      return got;
    },
    /** Stores one value, as release 0.1.0 did, for a new object to find. */
    async plant(value) {
      await meddle("put", { expires: Date.now() + 60_000, ...value });
      await meddle("evict");
    },
  };
}

function bookingOf(slot) {
  const request = asAnotherSender(booking);
  const bundle = JSON.parse(request.body);
  const { resource } = bundle.entry.find((entry) => entry.resource.resourceType === "Appointment");
  Object.assign(resource, { id: randomUUID(), slot: [{ reference: `Slot/${slot}` }] });
  return { ...request, body: JSON.stringify(bundle) };
}

/** State of format 1 that has accepted as many bundles as it has room for, the first message's being the oldest. */
function fullState(first, second) {
  const ids = [first, second].map(({ body }) => JSON.parse(body).id);
  const bundles = [...ids, ...Array.from({ length: 1998 }, () => randomUUID())].map((id) => [id]);
  return JSON.stringify({ version: 1, attempts: [], requests: [], bundles, updates: [], slots: [], records: [] });
}

const mishaps = {
  "a restart": restart,
  "an eviction": (box) => box.meddle("evict"),
  async "a trap"(box) {
    await box.meddle("trap");
    assert.deepEqual(await box.triples(bookingOf("b")), ["500"]);
  },
  async "a write that fails half way"(box) {
    const refuse = "SELECT RAISE(ABORT, 'full') WHERE NEW.text LIKE '%\"booked\"%'";
    await box.meddle("sql", `CREATE TRIGGER fail BEFORE INSERT ON entries BEGIN ${refuse}; END`);
    assert.deepEqual(await box.triples(bookingOf("b")), ["500"]);
    await box.meddle("sql", "DROP TRIGGER fail");
  },
  async "a large check, for which the engine drops its copies"() {
    await (await fetch(`${worker.url}check`, { method: "POST", body: booking.body + " ".repeat(2 ** 20) })).text();
  },
};

for (const [mishap, cause] of Object.entries(mishaps)) {
  test(`nothing is lost or held twice after ${mishap}`, async () => {
    const [box, first, second] = [sandbox(), bookingOf("a"), bookingOf("b")];
    assert.deepEqual(await box.triples(first), ["200"]);
    const stored = await box.rows();
    await cause(box);
    assert.deepEqual(await box.rows(), stored);
    await box.meddle("statements");
    const got = await Promise.all([first, bookingOf("a"), second, second].map((request) => box.triples(request)));
    assert.deepEqual(got.flat().sort(), ["200", conflict, duplicate, duplicate]);
    assert.equal((await box.meddle("statements")).filter((query) => query.startsWith("SELECT")).length, 1);
  });
}

test("what release 0.1.0 stored becomes rows, all at once or not at all", async () => {
  const box = sandbox();
  const state = readFileSync("validator/sandbox/testdata/version1.state", "utf8").trim();
  await box.plant({ state });
  // No table can be made under the name of an index.
  await box.meddle("sql", "CREATE TABLE other (a); CREATE INDEX entries ON other (a)");
  assert.deepEqual(await box.triples(booking), ["500"]);
  assert.equal((await box.meddle("heading")).state, state);
  await box.meddle("sql", "DROP TABLE other");

  assert.deepEqual(await box.triples(booking), [duplicate]);
  const heading = await box.meddle("heading");
  assert.deepEqual(heading, { version: 2, expires: heading.expires, alarm: heading.expires });
  const texts = (await box.rows()).map(([, text]) => text);
  const { version, ...tables } = JSON.parse(state);
  for (const row of Object.values(tables).flat()) {
    assert.ok(
      texts.some((text) => text.startsWith(JSON.stringify(row).slice(0, -1))),
      `version ${version}: ${row}`,
    );
  }
  await restart();
  assert.deepEqual(await box.triples(booking, asAnotherSender(booking)), [duplicate, conflict]);
});

test("a full sandbox reads no rows, writes few, and forgets in the same order after a restart", async () => {
  const [box, first, second] = [sandbox(), bookingOf("a"), bookingOf("b")];
  await box.plant({ state: fullState(first, second) });
  await box.triples(sampleRequest("Capabilities"));
  await restart();
  await box.triples(sampleRequest("Capabilities"));
  await box.meddle("statements");
  assert.deepEqual(await box.triples(bookingOf("c")), ["200"]);
  const verbs = (await box.meddle("statements")).map((query) => query.split(" ")[0]);
  assert.ok(verbs.length <= 12 && verbs.includes("DELETE") && !verbs.includes("SELECT"), verbs.join());
  const rows = (await box.rows()).join();
  assert.deepEqual(
    [first, second].map(({ body }) => rows.includes(JSON.parse(body).id)),
    [false, true],
  );
});

test("storage that cannot be read is named, kept, and can be emptied", async () => {
  for (const [value, cause] of [
    [{ version: 3 }, /a later barscheck/],
    [{ state: "{" }, /not JSON/],
  ]) {
    const box = sandbox();
    await box.plant(value);
    for (let i = 0; i < 2; i++) assert.match((await send(box.url(), booking)).text, cause);
    await fetch(box.url(), { method: "DELETE" });
    assert.deepEqual(await box.triples(booking, booking), ["200", duplicate]);
  }
});

test("the alarm deletes the rows of a sandbox that nobody calls", async (t) => {
  const brief = await start("brief", { SANDBOX_SECONDS: "0.1" });
  t.after(brief.stop);
  const box = sandbox(() => brief);
  await box.triples(booking);
  for (let tries = 0; tries < 300 && (await box.meddle("heading")).expires; tries++) await sleep(50);
  assert.deepEqual(await box.meddle("sql", "SELECT name FROM sqlite_master WHERE name = 'entries'"), []);
  assert.deepEqual(await box.triples(booking), ["200"]);
});

test("the engine starts as the worker loads, and two that start alike make different IDs", async () => {
  const ids = new Set();
  for (let i = 0; i < 2; i++) {
    await restart();
    const box = sandbox();
    ids.add(JSON.parse((await send(box.url(), withHeader(booking, "X-Request-Id", "none"))).text).id);
    const { atLoad, now } = await box.meddle("engines");
    assert.deepEqual([atLoad, now], [1, 1]);
  }
  assert.equal(ids.size, 2);
});
