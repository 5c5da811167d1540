import { maxMessageBytes } from "../wasm/engine.ts";

type Reader = ReadableStreamDefaultReader<Uint8Array>;

const [longestStall, longestDiscard] = [900, 5000];

/**
 * Throws away the rest of a body while it keeps coming. Answering while the sender is still writing resets
 * its connection, and it would see that and not the 413.
 */
async function discard(reader: Reader): Promise<void> {
  const deadline = Date.now() + longestDiscard;
  for (let done = false; !done && Date.now() < deadline; ) {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const stalled = new Promise<{ done: true }>((resolve) => {
      timer = setTimeout(resolve, longestStall, { done: true });
    });
    ({ done } = await Promise.race([stalled, reader.read()]).finally(() => clearTimeout(timer)));
  }
}

/** Reads a body, or gives undefined when it is past the limit. */
export async function readBody(request: Request): Promise<Uint8Array | undefined> {
  const reader = request.body?.getReader();
  const declared = Number(request.headers.get("Content-Length"));
  const chunks: Uint8Array[] = [];
  let length = 0;
  while (reader) {
    if (Math.max(declared, length) > maxMessageBytes) return discard(reader).then(() => undefined);
    const { done, value } = await reader.read();
    if (done) break;
    length += value.length;
    chunks.push(value);
  }
  const body = new Uint8Array(length);
  let at = 0;
  for (const chunk of chunks) {
    body.set(chunk, at);
    at += chunk.length;
  }
  return body;
}
