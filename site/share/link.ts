// A share link's fragment is "v1=" and the Base64url of the raw deflate of {"text": ..., "options": ...}.
// Links live on in tickets and wikis: a new format takes a new version, and version 1 stays readable.
import type { Options } from "../../wasm/verdict.ts";
import { readOptions } from "../checker/options.ts";

export interface Shared {
  text: string;
  options: Options;
}

/** A small link can inflate to any size, so reading stops a little past what the engine accepts. */
const mostBytes = 16 * 1024 * 1024;

export async function toFragment(shared: Shared): Promise<string> {
  const deflated = new Blob([JSON.stringify(shared)]).stream().pipeThrough(new CompressionStream("deflate-raw"));
  let binary = "";
  for (const byte of new Uint8Array(await new Response(deflated).arrayBuffer())) binary += String.fromCharCode(byte);
  return `#v1=${btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

const linkPattern = /^#v(\d+)=(.*)$/s;

export function isLink(fragment: string): boolean {
  return linkPattern.test(fragment);
}

/** Returns null for a fragment that is no share link, and throws for one that cannot be read. */
export async function fromFragment(fragment: string): Promise<Shared | null> {
  const [, version, payload = ""] = linkPattern.exec(fragment) ?? [];
  if (version === undefined) return null;
  if (version !== "1") throw new Error("This link was made by a newer barscheck, and this one cannot read it.");
  try {
    const { text, options } = JSON.parse(await inflate(payload));
    if (typeof text !== "string") throw new TypeError("no text");
    return { text, options: readOptions(options ?? {}) };
  } catch (cause) {
    throw new Error(
      cause instanceof RangeError
        ? "This link holds more text than barscheck can check."
        : "This link is damaged. It may have been cut short when it was copied.",
      { cause },
    );
  }
}

async function inflate(payload: string): Promise<string> {
  const bytes = Uint8Array.from(atob(payload.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
  let size = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      size += chunk.length;
      if (size > mostBytes) throw new RangeError("too large");
      output.enqueue(chunk);
    },
  });
  const reader = new Blob([bytes])
    .stream()
    .pipeThrough(new DecompressionStream("deflate-raw"))
    .pipeThrough(bounded)
    .getReader();
  const decoder = new TextDecoder();
  let text = "";
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    text += decoder.decode(read.value, { stream: true });
  }
  return text;
}
