// HTTP itself, and the life of a slot, in `barscheck receive` and in the worker's sandboxes.
import assert from "node:assert/strict";
import { randomBytes, randomUUID } from "node:crypto";
import { connect } from "node:net";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { binaryPath } from "../build/harness/artifacts.mjs";
import { cases, sampleRequest } from "../build/harness/cases.mjs";
import { startProgram } from "../build/harness/servers.mjs";
import { asAnotherSender, send, withHeader } from "./http.mjs";
import { useReceivers } from "./receivers.mjs";

const receivers = useReceivers();

const [booking, metadata] = [sampleRequest("New booking"), sampleRequest("Capabilities")];
const withHeaders = (request, headers) =>
  Object.entries(headers).reduce((changed, [name, value]) => withHeader(changed, name, value), request);

/** The first Care Connect request in JSON that passes alone, with that verb and resource. */
const careConnect = (verb, path) =>
  cases.find(({ requests, native }) => {
    const [{ method, target, body } = {}] = requests ?? [];
    if (method !== verb || !target.startsWith(path) || body.startsWith("<")) return false;
    const [{ standard, status, findings }] = JSON.parse(native);
    return standard === "careconnect" && status < 300 && findings.length === 0;
  }).requests[0];

/** A message from a new sender about an Appointment and its slots. */
function message(reason, id, status, ...slots) {
  const request = asAnotherSender(booking);
  const bundle = JSON.parse(request.body);
  const resource = (type) => bundle.entry.find((entry) => entry.resource.resourceType === type).resource;
  resource("MessageHeader").reason.coding[0].code = reason;
  Object.assign(resource("Appointment"), { id, status, slot: slots.map((slot) => ({ reference: `Slot/${slot}` })) });
  return { ...request, body: JSON.stringify(bundle) };
}

/** Starts uploads that never end, and gives a function that drops them. */
async function stall(url, count, sent) {
  const { hostname, port, pathname } = new URL(url);
  const head = `POST ${pathname.replace(/\/$/, "")}/$process-message HTTP/1.1\r\nHost: ${hostname}\r\nContent-Length: 10000000\r\n\r\n`;
  const sockets = Array.from({ length: count }, () => connect(port, hostname).on("error", () => {}));
  await Promise.all(sockets.map((socket) => new Promise((resolve) => socket.write(head + " ".repeat(sent), resolve))));
  return {
    refusal: () => Promise.any(sockets.map((socket) => new Promise((resolve) => socket.once("data", resolve)))),
    drop: () => sockets.map((socket) => socket.destroy()),
  };
}

for (const [name, fresh] of Object.entries(receivers)) {
  const live = (title, work) => test(`${name}: ${title}`, () => fresh(work));
  const triples = async (url, ...requests) => {
    const got = [];
    for (const request of requests) got.push((await send(url, request)).triple);
    return got;
  };

  live("Care Connect cancels only an id that it issued, at its version", async (url) => {
    const [book, unknown] = [careConnect("POST", "/Appointment"), careConnect("PUT", "/Appointment/")];
    assert.equal((await send(url, unknown)).triple, "404 not-found");
    const { location, etag } = (await send(url, book)).headers;
    const id = location.match(/^http.*\/Appointment\/([^/]+)\/_history\/1$/)[1];
    const body = JSON.stringify({ ...JSON.parse(book.body), id, status: "cancelled" });
    const cancel = (tag) => withHeader({ ...unknown, target: `/Appointment/${id}`, body }, "If-Match", tag);
    assert.deepEqual(
      await triples(url, unknown, cancel('W/"2"'), cancel('W/"9",'), book, cancel(etag), book, cancel(etag), book),
      ["404 not-found", "409 conflict", "409 conflict", "422 conflict", "200", "201", "409 conflict", "422 conflict"],
    );
  });

  live("a booking of two slots that is moved and cancelled holds none", async (url) => {
    const taken = "409 REC_CONFLICT conflict";
    assert.deepEqual(
      await triples(
        url,
        message("new", "one", "booked", "a", "b"),
        message("new", "two", "booked", "e"),
        message("update", "one", "booked", "c", "e"),
        message("new", "three", "booked", "a"),
        message("update", "one", "booked", "c", "d"),
        message("new", "three", "booked", "c"),
        message("update", "one", "cancelled", "d"),
        message("new", "three", "booked", "a", "b", "c", "d"),
      ),
      ["200", "200", taken, taken, "200", taken, "200", "200"],
    );
  });

  live("a full receiver refuses a booking, and forgets no slot", async (url) => {
    const many = Array.from({ length: 1500 }, (_, index) => `s${index}`);
    const extra = message("new", "two", "booked", "extra");
    assert.deepEqual(
      await triples(
        url,
        message("new", "one", "booked", ...many),
        extra,
        message("new", "two", "booked", "s0"),
        message("update", "one", "cancelled", "s0"),
        extra,
      ),
      ["200", "500 REC_SERVER_ERROR no-store", "409 REC_CONFLICT conflict", "200", "200"],
    );
  });

  live("an Appointment that names too many slots is refused", async (url) => {
    const many = Array.from({ length: 2001 }, (_, index) => `s${index}`);
    assert.equal((await send(url, message("new", "one", "booked", ...many))).triple, "413 REC_BAD_REQUEST too-long");
  });

  live("next links lead through every slot of a long search", async (url) => {
    const search = careConnect("GET", "/Slot");
    const base = url.replace(/\/$/, "");
    const ids = new Set();
    let target = "/Slot?schedule.actor:healthcareservice=2000055555&status=free&start=ge2026-04-01&start=le2026-06-09";
    while (target) {
      const { entry, link, total } = JSON.parse(
        (await send(url, withHeader({ ...search, target }, "Host", new URL(url).host))).text,
      );
      assert.equal(total, 70 * 48);
      for (const { resource } of entry) if (resource.resourceType === "Slot") ids.add(resource.id);
      const next = link?.find(({ relation }) => relation === "next")?.url;
      assert.ok(!next || next.startsWith(`${base}/Slot?`), next);
      target = next?.slice(base.length);
    }
    assert.equal(ids.size, 70 * 48);
  });

  live("processing ends even when the clock stands still", async (url) => {
    const slow = withHeaders(booking, { "Barscheck-Now": "2026-03-02T09:00:00Z", "Barscheck-Delay": "100ms" });
    let { triple } = await send(url, slow);
    assert.equal(triple, "408 REC_TIMEOUT timeout");
    await sleep(150);
    ({ triple } = await send(url, slow));
    assert.equal(triple, "409 REC_CONFLICT duplicate");
  });

  live("a 401, 403, 429 or 503 leaves no record, and a 401 has a challenge", async (url) => {
    for (const [given, status] of Object.entries({
      "access-denied": 401,
      "tls-failure": 403,
      "receiver-rate-limited": 429,
      "receiver-unavailable": 503,
    })) {
      const answer = await send(url, withHeader(booking, "Barscheck-Given", given));
      const challenge = status === 401 ? 'Bearer realm="barscheck"' : undefined;
      assert.deepEqual([answer.status, answer.headers["www-authenticate"]], [status, challenge]);
    }
    const expired = await send(
      url,
      withHeaders(booking, { Authorization: "Bearer old", "Barscheck-Given": "token-expired" }),
    );
    assert.equal(expired.headers["www-authenticate"], 'Bearer realm="barscheck", error="invalid_token"');
    assert.equal((await send(url, booking)).status, 200);
  });

  live("a 405 lists the verbs, and HEAD is GET with no body", async (url) => {
    for (const [request, method, allow] of [
      [booking, "HEAD", "POST"],
      [metadata, "OPTIONS", "GET, HEAD"],
      [{ ...metadata, target: `/Appointment/${randomUUID()}` }, "POST", "GET, HEAD, PUT, PATCH, DELETE"],
      [careConnect("PUT", "/Appointment/"), "DELETE", "GET, HEAD, PUT"],
    ]) {
      const { status, headers } = await send(url, { ...request, method, body: "" });
      assert.deepEqual([status, headers.allow], [405, allow]);
    }
    const still = withHeader(metadata, "Barscheck-Now", "2026-03-02T09:00:00Z");
    const [got, head] = [await send(url, still), await send(url, { ...still, method: "HEAD" })];
    assert.deepEqual([head.status, head.text], [200, ""]);
    // HEAD may leave out the length, but may not give another.
    assert.deepEqual(
      { "content-length": got.headers["content-length"], ...head.headers, date: "" },
      { ...got.headers, date: "" },
    );
  });

  live("a page can send any verb and header, and read any refusal", async (url) => {
    const Origin = "http://localhost:3000";
    const asked = {
      Origin,
      "Access-Control-Request-Method": "LINK",
      "Access-Control-Request-Headers": "authorization,x-request-id",
    };
    const preflight = await send(url, {
      method: "OPTIONS",
      target: "/Nowhere",
      headers: [["Host", "localhost"], ...Object.entries(asked)],
    });
    assert.deepEqual(
      [
        preflight.status,
        preflight.headers["access-control-allow-methods"],
        preflight.headers["access-control-allow-headers"],
      ],
      [204, "LINK", "authorization,x-request-id"],
    );
    const refusal = await send(url, withHeader({ ...metadata, target: "/Nowhere" }, "Origin", Origin));
    assert.deepEqual([refusal.status, refusal.headers["access-control-expose-headers"]], [501, "*"]);
    for (const { headers } of [preflight, refusal])
      assert.ok([Origin, "*"].includes(headers["access-control-allow-origin"]));
  });

  live("a gzip body is read, with the limit after unpacking", async (url) => {
    const packed = (body, encoding = "gzip") => withHeader({ ...booking, body }, "Content-Encoding", encoding);
    const whole = gzipSync(booking.body + " ".repeat(10 * 2 ** 20 - Buffer.byteLength(booking.body)));
    const long = gzipSync(randomBytes(100_000));
    assert.deepEqual(
      await triples(
        url,
        packed(gzipSync(Buffer.alloc(10 * 2 ** 20 + 1))),
        packed(booking.body),
        packed(whole.subarray(0, -4)),
        packed(long.subarray(0, 50_000)),
        packed(whole, "br"),
        packed(whole, "GZIP"),
      ),
      [
        "413 REC_BAD_REQUEST too-long",
        ...Array(3).fill("400 REC_BAD_REQUEST structure"),
        "415 REC_BAD_REQUEST not-supported",
        "200",
      ],
    );
    assert.equal((await send(url, packed(whole, "br"))).headers["accept-encoding"], "gzip");
  });

  live("a response is gzipped only when that is asked for", async (url) => {
    for (const [accepted, encoding] of [["gzip", "gzip"], ["br, gzip;q=0.5", "gzip"], ["gzip;q=0, *"], ["identity"]]) {
      const { headers, text } = await send(url, withHeader(metadata, "Accept-Encoding", accepted));
      assert.deepEqual(
        [headers["content-encoding"], JSON.parse(text).resourceType],
        [encoding, "CapabilityStatement"],
        accepted,
      );
      assert.match(headers.vary, /Accept-Encoding/);
    }
  });

  live("stalled uploads hold up nobody, and cannot fill the memory", async (url) => {
    const [small, large] = [await stall(url, 40, 10), await stall(url, 16, 9_900_000)];
    try {
      assert.match(String(await large.refusal()), /^HTTP\/1.1 503/);
      assert.equal((await send(url, booking)).status, 200);
    } finally {
      small.drop();
      large.drop();
    }
  });
}

test("receive: a page on another machine must be named", async (t) => {
  const server = await startProgram(binaryPath, ["receive", "--port", "0", "--allow-origin", "https://sender.example"]);
  t.after(server.stop);
  const allowed = async (origin) =>
    (await send(server.url, withHeader(metadata, "Origin", origin))).headers["access-control-allow-origin"];
  assert.equal(await allowed("https://sender.example"), "https://sender.example");
  for (const origin of ["https://localhost.example", "null"]) assert.equal(await allowed(origin), undefined);
});

test("workerd: the worker's own routes take HEAD, OPTIONS and gzip", async () => {
  const call = async (path, method, init) => {
    const response = await receivers.workerd((_, worker) => fetch(worker.url + path, { method, ...init }));
    await response.arrayBuffer();
    return [response.status, response.headers.get("Allow")];
  };
  assert.deepEqual(await call("check", "HEAD"), [200, null]);
  assert.deepEqual(await call("check", "OPTIONS"), [204, "GET, HEAD, POST, OPTIONS"]);
  assert.deepEqual(await call("openapi.json", "DELETE"), [405, "GET, HEAD, OPTIONS"]);
  assert.deepEqual(
    await call("check", "POST", { body: gzipSync(booking.body), headers: { "Content-Encoding": "gzip" } }),
    [200, null],
  );
});
