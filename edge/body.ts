import { maxMessageBytes, type SandboxRequest } from "../wasm/engine.ts";

type Reader = ReadableStreamDefaultReader<Uint8Array>;

/** Why a body was not read. */
export type BodyFault = "too-long" | "stalled" | NonNullable<SandboxRequest["unread"]>;

const [longestStall, longestDiscard, longestUpload] = [900, 5000, 30_000];

/** The start of each body has room of its own, which large ones cannot use up. */
const [smallBody, roomForStarts, roomForRests] = [256 * 1024, 8 * 2 ** 20, 32 * 2 ** 20];

/** The bodies that are being read. The runtime can drop a request in mid-read, so each has a deadline. */
const readings = new Set<{ length: number; deadline: number }>();

function hasRoom(length: number): boolean {
  let [starts, rests] = [0, 0];
  for (const reading of readings) {
    if (reading.deadline < Date.now()) readings.delete(reading);
    starts += Math.min(reading.length, smallBody);
    rests += Math.max(reading.length - smallBody, 0);
  }
  return length > smallBody ? rests <= roomForRests : starts <= roomForStarts;
}

/** Gives undefined when nothing comes in time. */
function readWithin(reader: Reader, milliseconds: number): Promise<ReadableStreamReadResult<Uint8Array> | undefined> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const stalled = new Promise<undefined>((resolve) => {
    timer = setTimeout(resolve, milliseconds, undefined);
  });
  return Promise.race([stalled, reader.read()]).finally(() => clearTimeout(timer));
}

/**
 * Throws away the rest of a body while it keeps coming. Answering while the sender is still writing resets
 * its connection, and it would see that and not the refusal.
 */
async function discard(reader: Reader): Promise<void> {
  const deadline = Date.now() + longestDiscard;
  for (let done = false; !done && Date.now() < deadline; ) {
    done = (await readWithin(reader, longestStall))?.done ?? true;
  }
}

async function collect(reader: Reader): Promise<Uint8Array<ArrayBuffer> | BodyFault> {
  const reading = { length: 0, deadline: Date.now() + longestUpload };
  const chunks: Uint8Array[] = [];
  readings.add(reading);
  try {
    for (;;) {
      const next = await readWithin(reader, reading.deadline - Date.now());
      if (!next) return "stalled";
      if (next.done) break;
      reading.length += next.value.length;
      if (reading.length > maxMessageBytes) return "too-long";
      if (!hasRoom(reading.length)) return "no-room";
      chunks.push(next.value);
    }
  } finally {
    readings.delete(reading);
  }
  const body = new Uint8Array(reading.length);
  let at = 0;
  for (const chunk of chunks) {
    body.set(chunk, at);
    at += chunk.length;
  }
  return body;
}

/** A runtime unpacks all that it is given at once, so it gets a little at a time, and the output is counted in between. */
async function unpack(packed: Uint8Array<ArrayBuffer>): Promise<Uint8Array | BodyFault> {
  const step = 8192;
  const { readable, writable } = new DecompressionStream("gzip");
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  let isOver = false;
  const feed = async () => {
    for (let at = 0; at < packed.length && !isOver; at += step) {
      await writer.write(packed.subarray(at, at + step));
      await new Promise((resolve) => setTimeout(resolve));
    }
    await writer.close();
  };
  // The reader meets the same fault.
  feed().catch(() => {});
  const body = await collect(reader).catch(() => "broken-encoding" as const);
  isOver = true;
  reader.cancel().catch(() => {});
  return body;
}

/** Reads a body and unpacks it, or says why it cannot. */
export async function readBody(request: Request): Promise<Uint8Array | BodyFault> {
  const reader = request.body?.getReader();
  const declared = request.headers.get("Content-Length");
  if (!reader || declared === "0") return new Uint8Array();
  const encoding = (request.headers.get("Content-Encoding") || "identity").toLowerCase();
  let body: Uint8Array<ArrayBuffer> | BodyFault = "unknown-encoding";
  if (Number(declared) > maxMessageBytes) body = "too-long";
  else if (["identity", "gzip", "x-gzip"].includes(encoding)) body = await collect(reader);
  if (typeof body !== "string") return encoding === "identity" ? body : unpack(body);
  if (body !== "stalled") await discard(reader);
  return body;
}
