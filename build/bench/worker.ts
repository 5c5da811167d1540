// The worker's figures: how a sandbox keeps up with /check as it fills, and the processor time of a start.
import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { Agent, request } from "node:http";
import { join } from "node:path";
import { startDeno, startWorkerd } from "../../edge/hosts.mjs";
import { buildToolPath } from "../harness/artifacts.mjs";
import { median } from "./timing.ts";

type Headers = [string, string][];
type Row = (figure: string, measured: string, against?: string, ratio?: number) => void;

const [connections, batch, rounds, starts] = [8, 200, 9, 7];
/** More than a sandbox remembers. */
const filling = 2500;

/** Each is a new message in a new conversation, so that every table grows. */
function post(url: string, agent: Agent, headers: Headers, bundle: string): Promise<void> {
  const body = bundle.replace(/"id": ".{36}"/, `"id": "${randomUUID()}"`);
  const ids = { "X-Request-Id": randomUUID(), "X-Correlation-Id": randomUUID() };
  return new Promise((resolve, reject) => {
    request(url, { method: "POST", agent, headers: { ...Object.fromEntries(headers), ...ids } }, (response) => {
      response.resume().on("end", resolve);
      if (response.statusCode !== 200) reject(new Error(`${url} answered ${response.statusCode}`));
    })
      .on("error", reject)
      .end(body);
  });
}

async function rates(folder: string, headers: Headers, bundle: string, row: Row): Promise<void> {
  const [worker, agent] = [await startWorkerd(folder, "state"), new Agent({ keepAlive: true })];
  const rate = async (path: string, count: number) => {
    const start = performance.now();
    let left = count;
    const keepPosting = async () => {
      while (left-- > 0) await post(worker.url + path, agent, headers, bundle);
    };
    await Promise.all(Array.from({ length: connections }, keepPosting));
    return (1000 * count) / (performance.now() - start);
  };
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
  } finally {
    agent.destroy();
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
      const [host, agent] = [await start(), new Agent({ keepAlive: true })];
      const settled = async () => {
        // A thread's time is added up when it goes to sleep.
        await new Promise((resolve) => setTimeout(resolve, 20));
        return processorTime(host.pid);
      };
      const timeOne = async () => {
        const before = await settled();
        await post(`${host.url}check`, agent, [], bundle);
        return (await settled()) - before;
      };
      try {
        load.push(await settled());
        first.push(await timeOne());
        for (let n = 0; n < 5; n++) later.push(await timeOne());
      } finally {
        agent.destroy();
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
