// The worker's figures: how a sandbox keeps up with /check as it fills, and the processor time of a start.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { startDeno, startWorkerd } from "../../edge/hosts.mjs";
import { buildToolPath } from "../harness/artifacts.mjs";
import { type Headers, peakMemory, Sender } from "./load.ts";
import { median } from "./timing.ts";

type Row = (figure: string, measured: string, against?: string, ratio?: number) => void;

const [batch, rounds, starts] = [200, 9, 7];
/** More than a sandbox remembers. */
const filling = 2500;

async function rates(folder: string, headers: Headers, bundle: string, row: Row): Promise<void> {
  const [worker, sender] = [await startWorkerd(folder, "state"), new Sender(headers, bundle)];
  const rate = (path: string, count: number) => sender.rate(worker.url + path, count);
  const sandbox = (name: string) => `receiver/${name}/$process-message`;
  const [check, empty, full]: [number[], number[], number[]] = [[], [], []];
  try {
    await rate(sandbox("full"), filling);
    for (let round = 0; round < rounds; round++) {
      // The first message makes the database.
      await rate(sandbox(`empty${round}`), 1);
      check.push(await rate("check", batch));
      empty.push(await rate(sandbox(`empty${round}`), batch));
      full.push(await rate(sandbox("full"), batch));
    }
    row("workerd, peak memory with ten sandboxes", peakMemory(worker.pid));
  } finally {
    sender.close();
    await worker.stop();
  }
  const words = (values: number[]) => `${Math.round(median(values))} requests/s`;
  row("workerd, a new sandbox", words(empty), `\`/check\`: ${words(check)}`, median(empty) / median(check));
  row("workerd, a full sandbox", words(full), `\`/check\`: ${words(check)}`, median(full) / median(check));
}

/** The milliseconds for which the thread that runs JavaScript has had a processor. Only Linux tells. */
const processorTime = (pid?: number) => Number.parseInt(readFileSync(`/proc/${pid}/schedstat`, "utf8"), 10) / 1e6;

async function startUp(folder: string, bundle: string, row: Row): Promise<void> {
  const hosts = { workerd: () => startWorkerd(folder, "state"), Deno: () => startDeno(folder) };
  for (const [name, start] of Object.entries(hosts)) {
    const [load, first, later]: [number[], number[], number[]] = [[], [], []];
    for (let i = 0; i < starts; i++) {
      const [host, sender] = [await start(), new Sender([], bundle)];
      const settled = async () => {
        // A thread's time is added up when it goes to sleep.
        await new Promise((resolve) => setTimeout(resolve, 20));
        return processorTime(host.pid);
      };
      const timeOne = async () => {
        const before = await settled();
        await sender.post(`${host.url}check`);
        return (await settled()) - before;
      };
      try {
        load.push(await settled());
        first.push(await timeOne());
        for (let n = 0; n < 5; n++) later.push(await timeOne());
      } finally {
        sender.close();
        await host.stop();
      }
    }
    const ms = (values: number[]) => `${median(values).toFixed(1)} ms`;
    row(`${name}, processor time to start`, ms(load));
    row(`${name}, processor time of the first request`, ms(first), `a later one: ${ms(later)}`);
  }
}

/** Builds the worker in a folder, and gives each figure to `row`. */
export async function measureWorker(scratch: string, headers: Headers, bundle: string, row: Row): Promise<void> {
  const folder = join(scratch, "worker");
  execFileSync(buildToolPath, ["edge", "-write", folder], { stdio: "ignore" });
  await rates(folder, headers, bundle, row);
  if (existsSync("/proc/self/schedstat")) await startUp(folder, bundle, row);
}
