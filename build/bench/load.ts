import { randomUUID } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { Agent, request } from "node:http";

const [connections, seconds] = [8, 4];

function post(url: string, agent: Agent, headers: [string, string][], bundle: string): Promise<void> {
  // Each is a new message, so that it is accepted and remembered.
  const body = bundle.replace(/"id": ".{36}"/, `"id": "${randomUUID()}"`);
  const options = { method: "POST", agent, headers: { ...Object.fromEntries(headers), "X-Request-Id": randomUUID() } };
  return new Promise((resolve, reject) => {
    request(url, options, (response) => {
      response.resume().on("end", resolve);
      if (response.statusCode !== 200) reject(new Error(`${url} answered ${response.statusCode}`));
    })
      .on("error", reject)
      .end(body);
  });
}

/** Posts the bundle for some seconds, and words the rate and the server's peak memory, which only Linux tells. */
export async function load(url: string, pid: number, headers: [string, string][], bundle: string): Promise<string> {
  const agent = new Agent({ keepAlive: true });
  const start = performance.now();
  let answered = 0;
  const keepPosting = async () => {
    for (; performance.now() - start < 1000 * seconds; answered++) await post(url, agent, headers, bundle);
  };
  await Promise.all(Array.from({ length: connections }, keepPosting));
  const rate = `${Math.round((1000 * answered) / (performance.now() - start))} requests/s`;
  agent.destroy();
  const status = `/proc/${pid}/status`;
  const peak = existsSync(status) && /VmHWM:\s*(\d+)/.exec(readFileSync(status, "utf8"))?.[1];
  return peak ? `${rate}, peak ${Math.round(Number(peak) / 1024)} MB` : rate;
}
