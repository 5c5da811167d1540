// The OpenAPI description against the worker that serves it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { buildToolPath } from "../build/harness/artifacts.mjs";
import { cases, sampleRequest } from "../build/harness/cases.mjs";
import { startWorkerd } from "./hosts.mjs";

const folder = mkdtempSync(join(tmpdir(), "barscheck-openapi-"));
const verbs = ["get", "head", "post", "put", "patch", "delete", "options"];
let worker;
let document;

before(async () => {
  execFileSync(buildToolPath, ["edge", "-write", folder], { stdio: "ignore" });
  cpSync("edge/testdata", folder, { recursive: true });
  worker = await startWorkerd(folder, "state", { modules: ["meddle.js", "watch.js"] });
  document = await (await fetch(`${worker.url}openapi.json`)).json();
});
after(async () => {
  await worker?.stop();
  rmSync(folder, { recursive: true });
});

async function call(verb, path, init = {}) {
  const response = await fetch(worker.url + path.slice(1), { method: verb.toUpperCase(), ...init });
  return { status: response.status, allow: response.headers.get("Allow"), text: await response.text() };
}

/** Holds a value to a schema, more strictly than JSON Schema would: a field that is not described is a fault. */
function conform(value, described, path, seen = new Set()) {
  const schema = described.$ref ? document.components.schemas[described.$ref.split("/").at(-1)] : described;
  const type = value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
  const types = [schema.type].flat();
  assert.ok(types.includes(type) || (types.includes("integer") && Number.isInteger(value)), `${path} is ${type}`);
  assert.ok(schema.enum?.includes(value) ?? true, `${path} is ${value}`);
  if (type === "array") for (const item of value) conform(item, schema.items, path, seen);
  for (const name of schema.required ?? []) assert.ok(name in value, `${path}.${name} is missing`);
  for (const [name, field] of schema.properties ? Object.entries(value) : []) {
    assert.ok(schema.properties[name], `${path}.${name} is not described in edge/openapi.ts`);
    conform(field, schema.properties[name], `${path}.${name}`, seen.add(`${path}.${name}`));
  }
}

test("each of the worker's own paths takes the verbs that are described, and no others", async () => {
  const own = Object.keys(document.paths).filter((path) => !path.startsWith("/receiver/"));
  const routed = [...readFileSync("edge/worker.ts", "utf8").matchAll(/pathname === "(.*?)"/g)].map(([, path]) => path);
  assert.deepEqual(own.sort(), routed.sort());
  for (const path of own) {
    const described = verbs.filter((verb) => document.paths[path][verb]);
    for (const verb of verbs) {
      const { status, allow } = await call(verb, path, verb === "post" ? { body: "GET /Slot" } : {});
      if (described.includes(verb))
        assert.ok(status < 300 && document.paths[path][verb].responses[status], verb + path);
      else assert.deepEqual([status, allow.toLowerCase().split(", ")], [405, described], verb + path);
    }
  }
  assert.equal((await call("post", "/")).status, 405);
  for (const path of ["/check/", "/receiver", "/receiver/a.b"]) {
    const { status, text } = await call("get", path);
    assert.equal(status, 404);
    conform(JSON.parse(text), document.components.schemas.Problem, path);
  }
});

test("every request that a sandbox takes has a described path and verb", async () => {
  const patterns = Object.entries(document.paths).map(([path, item]) => [path.split("/").length, item]);
  const taken = cases.flatMap(({ requests, native }) =>
    (requests ?? []).filter((_, index) => JSON.parse(native)[index].status < 300),
  );
  assert.ok(taken.length > 100);
  for (const { method, target } of taken) {
    // A case may put a base path of any depth before the endpoint.
    const endpoint = /\/(\$process-message|metadata|_\w+$|[A-Z][a-z]\w+).*/.exec(target.split("?")[0])?.[0] ?? "/x";
    const depth = `/receiver/name${endpoint.replace(/\/+$/, "")}`.split("/").length;
    assert.ok(patterns.find(([length]) => length === depth)?.[1][method.toLowerCase()], `${method} ${target}`);
  }
  const { status } = await call("delete", "/receiver/name");
  assert.deepEqual([String(status)], Object.keys(document.paths["/receiver/{sandbox}"].delete.responses));
});

test("every verdict is as described, and every described field is met", async () => {
  const [seen, { Verdict }] = [new Set(), document.components.schemas];
  const collection = {
    info: { name: "Tests", schema: "https://schema.getpostman.com/json/collection/v2.1.0/collection.json" },
    item: [{ name: "Slots", request: { method: "GET", url: "https://receiver.example/Slot" } }],
  };
  const answers = cases.map(({ native }) => native).filter((native) => !native.startsWith("!"));
  for (const body of [
    JSON.stringify(collection),
    "409",
    '{"resourceType":"Patient"}',
    sampleRequest("New booking").body,
  ]) {
    answers.push((await call("post", "/check?detail", { body })).text);
  }
  for (const verdict of answers.flatMap((text) => JSON.parse(text))) conform(verdict, Verdict, "Verdict", seen);
  assert.deepEqual(
    Object.keys(Verdict.properties).filter((name) => !seen.has(`Verdict.${name}`)),
    [],
  );
});

/** Fills the room for large bodies with uploads that never end, and gives the status of the first that is refused. */
async function crowd() {
  const sockets = Array.from({ length: 5 }, () => connect(new URL(worker.url).port, "127.0.0.1").on("error", () => {}));
  for (const socket of sockets) {
    socket.write(`POST /check HTTP/1.1\r\nHost: localhost\r\nContent-Length: 10000000\r\n\r\n${" ".repeat(9_000_000)}`);
  }
  const answer = await Promise.any(sockets.map((socket) => new Promise((resolve) => socket.once("data", resolve))));
  for (const socket of sockets) socket.destroy();
  return { status: Number(String(answer).split(" ")[1]) };
}

test("POST /check gives each answer that is described", async () => {
  const { responses } = document.paths["/check"].post;
  const post = (body, headers) => call("post", "/check", { body, headers });
  const answers = [
    await post("GET /Slot"),
    await post(""),
    await post(" ".repeat(10 * 2 ** 20 + 1)),
    await post("GET /Slot", { "Content-Encoding": "br" }),
    await call("post", "/receiver/any", { headers: { Meddle: "trap" }, body: "0" }).then(() => post("GET /Slot")),
    await crowd(),
  ];
  assert.deepEqual(
    answers.map(({ status }) => String(status)),
    Object.keys(responses),
  );
  for (const { status, text } of answers.filter(({ text }) => text)) {
    conform(JSON.parse(text), responses[status].content["application/json"].schema, String(status));
  }
});
