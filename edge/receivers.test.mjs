// What `barscheck receive` and the worker's sandboxes must both do, over real HTTP.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { promisify } from "node:util";
import { binaryPath, buildToolPath } from "../build/harness/artifacts.mjs";
import { cases, sampleRequest } from "../build/harness/cases.mjs";
import { startProgram } from "../build/harness/servers.mjs";
import { asAnotherSender, send, withHeader } from "./http.mjs";

const state = mkdtempSync(join(tmpdir(), "barscheck-sandboxes-"));
let worker;
before(async () => {
  worker = await startProgram(buildToolPath, ["edge", "-port", "0", "-state", state]);
});
after(async () => {
  await worker?.stop();
  rmSync(state, { recursive: true });
});

/** Each runs some work against a receiver that has seen nothing. */
const receivers = {
  async receive(work) {
    const server = await startProgram(binaryPath, ["receive", "--port", "0"]);
    await work(server.url, server).finally(server.stop);
  },
  workerd: (work) => work(`${worker.url}receiver/${randomUUID()}`, worker),
};

const booking = sampleRequest("New booking");
const tally = (answers) => answers.map(({ triple }) => triple).sort();
const times = (count, make) => Array.from({ length: count }, make);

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
            const { triple } = await send(url, requests[index]);
            assert.equal(triple, [status, code, issueCode].filter(Boolean).join(" "), name);
          }
        });
      }
    });
  }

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
