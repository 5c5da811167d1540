import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before } from "node:test";
import { binaryPath, buildToolPath } from "../build/harness/artifacts.mjs";
import { startProgram } from "../build/harness/servers.mjs";

/** Starts workerd for a test file. Each function runs some work against a receiver that has seen nothing. */
export function useReceivers() {
  const state = mkdtempSync(join(tmpdir(), "barscheck-sandboxes-"));
  let worker;
  before(async () => {
    worker = await startProgram(buildToolPath, ["edge", "-port", "0", "-state", state]);
  });
  after(async () => {
    await worker?.stop();
    rmSync(state, { recursive: true });
  });
  return {
    async receive(work) {
      const server = await startProgram(binaryPath, ["receive", "--port", "0"]);
      await work(server.url, server).finally(server.stop);
    },
    workerd: (work) => work(`${worker.url}receiver/${randomUUID()}`, worker),
  };
}
