// The few system calls that Go's runtime needs: a clock and random bytes. The engine gets no files and no network.

const success = 0;
const badDescriptor = 8;
const notImplemented = 52;

const environment = [
  // By default Go would collect every thirty checks. This puts the first collection off until the heap has 12 MB.
  "GOGC=300\0",
  // An instance never gives memory back, and a Cloudflare worker has 128 MB. Near this size Go collects harder.
  "GOMEMLIMIT=96MiB\0",
];

/** The imports for one instance. `memory` is asked for each time, since growing it replaces its buffer. */
export function wasi(module: WebAssembly.Module, memory: () => WebAssembly.Memory): WebAssembly.Imports {
  const view = () => new DataView(memory().buffer);
  const calls: Record<string, (...args: never[]) => number> = {
    args_sizes_get(countAt: number, sizeAt: number) {
      view().setUint32(countAt, 0, true);
      view().setUint32(sizeAt, 0, true);
      return success;
    },
    args_get: () => success,
    environ_sizes_get(countAt: number, sizeAt: number) {
      view().setUint32(countAt, environment.length, true);
      view().setUint32(sizeAt, environment.join("").length, true);
      return success;
    },
    environ_get(pointersAt: number, textAt: number) {
      environment.forEach((variable, n) => {
        view().setUint32(pointersAt + 4 * n, textAt, true);
        textAt += new TextEncoder().encodeInto(variable, new Uint8Array(memory().buffer, textAt)).written;
      });
      return success;
    },
    sched_yield: () => success,
    fd_prestat_get: () => badDescriptor,
    clock_time_get(clock: number, _precision: bigint, at: number) {
      // Go takes a monotonic reading of zero for a broken clock, and a worker's starts there.
      const milliseconds = clock === 0 ? Date.now() : performance.now() + 1;
      view().setBigUint64(at, BigInt(Math.round(milliseconds * 1000)) * 1000n, true);
      return success;
    },
    random_get(at: number, length: number) {
      const bytes = new Uint8Array(memory().buffer, at, length);
      try {
        crypto.getRandomValues(bytes);
      } catch {
        // A Cloudflare worker has none before its first request. These do for hash tables, and Engine.seed does the rest.
        bytes.set(bytes.map(() => Math.random() * 256));
      }
      return success;
    },
    poll_oneoff(_subscriptions: number, _events: number, _count: number, countAt: number) {
      view().setUint32(countAt, 0, true);
      return success;
    },
    // Only a panic writes, and it could quote pasted text. So the bytes are counted and dropped.
    fd_write(_descriptor: number, vectors: number, count: number, writtenAt: number) {
      let written = 0;
      for (let i = 0; i < count; i++) written += view().getUint32(vectors + 8 * i + 4, true);
      view().setUint32(writtenAt, written, true);
      return success;
    },
    proc_exit(status: number) {
      throw new Error(`The engine stopped with status ${status}.`);
    },
  };
  const needed = WebAssembly.Module.imports(module).map(({ name }) => [name, calls[name] ?? (() => notImplemented)]);
  return { wasi_snapshot_preview1: Object.fromEntries(needed) };
}
