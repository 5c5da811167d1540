// What `barscheck receive` and the worker's sandboxes must both do, over real HTTP.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { test } from "node:test";
import { promisify } from "node:util";
import { binaryPath } from "../build/harness/artifacts.mjs";
import { cases, sampleRequest } from "../build/harness/cases.mjs";
import { asAnotherSender, send, withHeader } from "./http.mjs";
import { useReceivers } from "./receivers.mjs";

const receivers = useReceivers();

const booking = sampleRequest("New booking");
const tally = (answers) => answers.map(({ triple }) => triple).sort();
const times = (count, make) => Array.from({ length: count }, make);

/** Whether a request's path has an id that no earlier request had. */
function namesNewID(requests, index) {
  const id = /\/([\da-f-]{36})/i.exec(requests[index].target)?.[1];
  return id && !requests.slice(0, index).some(({ target, body }) => (target + body).includes(id));
}

const anew = (request, changes) => ({ ...withHeader(request, "X-Request-Id", randomUUID()), ...changes });

/** A BaRS request in JSON that creates a resource. */
const creationOf = (type) =>
  cases.find(({ requests, native }) => {
    const [{ method, target, body } = {}] = requests ?? [];
    if (method !== "POST" || !target.endsWith(`/${type}`) || !body.startsWith("{")) return false;
    const [{ standard, status, findings }] = JSON.parse(native);
    return standard === "bars" && status < 300 && findings.length === 0;
  }).requests[0];

for (const [name, fresh] of Object.entries(receivers)) {
  for (const isAcceptance of [false, true]) {
    const title = `${name}: every complete request of ${isAcceptance ? "the acceptance cases" : "our scenarios"} gets check's triple`;
    test(title, async (t) => {
      const complete = cases.filter((each) => each.requests && each.acceptance === isAcceptance);
      t.diagnostic(`${complete.length} cases`);
      assert.ok(complete.length > 150);
      for (const { name, requests, native } of complete) {
        await fresh(async (url) => {
          for (const [index, { status, code, issueCode }] of JSON.parse(native).entries()) {
            const { triple, headers } = await send(url, requests[index]);
            // The worker answers every preflight itself, so that a web page can call it.
            if (triple === "204" && requests[index].method === "OPTIONS") continue;
            // BaRS has no HEAD, but a live receiver answers it as GET.
            if (requests[index].method === "HEAD") continue;
            // A live provider cancels only an id that it issued, and no case can have one.
            if (requests[index].method === "PUT" && headers["barscheck-rule"] === "cc-booking-unknown") break;
            // Pasted text cannot show the id that a receiver gave, so `check` lets any be. A live one knows.
            const isUnknown = /^(record|read)-not-found$/.test(headers["barscheck-rule"]) || triple === "201";
            if (index > 0 && isUnknown && status !== Number.parseInt(triple, 10) && namesNewID(requests, index)) break;
            assert.equal(triple, [status, code, issueCode].filter(Boolean).join(" "), name);
          }
        });
      }
    });
  }

  for (const type of [
    "Appointment",
    "ServiceRequest",
    "DocumentReference",
    "HealthcareService",
    "Endpoint",
    "$template",
  ]) {
    test(`${name}: a written ${type} is read back, replaced and deleted`, () =>
      fresh(async (url, server) => {
        const create = creationOf(type);
        const target = `/${(await send(url, create)).headers.location}`;
        const call = (method, body = "", to = target) => send(url, anew(create, { method, target: to, body }));
        const read = async () =>
          type === "$template"
            ? JSON.parse((await call("GET", "", create.target)).text).entry[0].resource
            : JSON.parse((await call("GET")).text);
        const { id, meta, ...rest } = await read();
        assert.deepEqual({ ...rest, id, meta }, { ...JSON.parse(create.body), id, meta });
        assert.equal((await call("PUT", JSON.stringify({ ...rest, id, language: "cy" }))).status, 200);
        const replaced = await read();
        assert.deepEqual([meta.versionId, replaced.meta.versionId, replaced.language], ["1", "2", "cy"]);
        assert.deepEqual([(await call("DELETE")).status, (await call("DELETE")).status], [200, 404]);
        assert.doesNotMatch(server.output(), /Earache|9990548609|ZZ901/);
      }));
  }

  test(`${name}: a full store refuses a write, and loses nothing`, () =>
    fresh(async (url) => {
      const create = creationOf("HealthcareService");
      // One character outside Latin-1 makes JavaScript store all of them in two bytes.
      const comment = `😀${"x".repeat(250_000)}`;
      const body = JSON.stringify({ ...JSON.parse(create.body), comment });
      const answers = await Promise.all(times(7, () => send(url, anew(create, { body }))));
      assert.deepEqual(tally(answers), [...times(6, () => "200"), "500 REC_SERVER_ERROR no-store"]);
      const { entry } = JSON.parse((await send(url, anew(create, { method: "GET", body: "" }))).text);
      assert.equal(entry.filter(({ resource }) => resource.comment === comment).length, 6);
    }));

  test(`${name}: of 100 simultaneous copies of a message, one is accepted`, () =>
    fresh(async (url) => {
      const answers = await Promise.all(times(100, () => send(url, booking)));
      assert.deepEqual(tally(answers), ["200", ...times(99, () => "409 REC_CONFLICT duplicate")]);
    }));

  test(`${name}: of 100 simultaneous bookings of a slot, one is accepted`, () =>
    fresh(async (url) => {
      const answers = await Promise.all(times(100, () => send(url, asAnotherSender(booking))));
      assert.deepEqual(tally(answers), ["200", ...times(99, () => "409 REC_CONFLICT conflict")]);
    }));

  test(`${name}: a slow message meets 408, 425 and 409 in turn`, () =>
    fresh(async (url) => {
      // The clock is set for the retries, so that a slow machine cannot change their answers.
      const at = (seconds) => withHeader(booking, "Barscheck-Now", `2026-03-02T09:00:0${seconds}Z`);
      assert.equal((await send(url, withHeader(at(0), "Barscheck-Delay", "1500ms"))).triple, "408 REC_TIMEOUT timeout");
      assert.equal((await send(url, at(1))).triple, "425 REC_TOO_EARLY duplicate");
      assert.equal((await send(url, at(2))).triple, "409 REC_CONFLICT duplicate");
    }));

  test(`${name}: a body over the limit gets 413, and the next request works`, () =>
    fresh(async (url) => {
      const tooLong = " ".repeat(10 * 2 ** 20 + 1);
      for (const body of [tooLong, new Blob([tooLong]).stream()]) {
        const response = await fetch(`${url.replace(/\/$/, "")}/$process-message`, {
          method: "POST",
          body,
          duplex: "half",
        });
        assert.equal(response.status, 413);
        assert.match(await response.text(), /limit of 10 MB/);
        assert.equal((await send(url, sampleRequest("Capabilities"))).status, 200);
      }
    }));

  test(`${name}: a body that is announced as too long gets 413 without being sent`, () =>
    fresh(async (url) => {
      const announced = { ...withHeader(booking, "Content-Length", String(2 ** 30)), body: "" };
      assert.equal((await send(url, announced)).triple, "413 REC_BAD_REQUEST too-long");
    }));

  test(`${name}: nothing of a patient is logged`, () =>
    fresh(async (url, server) => {
      await send(url, booking);
      await send(url, sampleRequest("A patient's appointments"));
      await send(url, { ...booking, target: "/Testpatient" });
      assert.doesNotMatch(server.output(), /Testpatient|9990548609/);
    }));

  test(`${name}: the probe passes`, () =>
    fresh(async (url) => {
      const { stdout } = await promisify(execFile)(binaryPath, [
        "probe",
        url,
        "--allow-writes",
        "--rate",
        "1000",
        "--json",
      ]);
      const grades = JSON.parse(stdout).results.map(({ result }) => result);
      assert.ok(grades.filter((grade) => grade === "pass").length > 60);
      assert.deepEqual(new Set(grades), new Set(["pass", "skip"]));
    }));
}
