// Sends a server the bundle, as fast as it will take it.
import { randomUUID } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { Agent, request } from "node:http";

export type Headers = [string, string][];

const connections = 8;

export class Sender {
  readonly #agent = new Agent({ keepAlive: true });

  constructor(
    private readonly headers: Headers,
    private readonly bundle: string,
  ) {}

  /** Each is a new message in a new conversation, so that it is accepted and every table grows. */
  post(url: string): Promise<void> {
    const body = this.bundle.replace(/"id": ".{36}"/, `"id": "${randomUUID()}"`);
    const ids = { "X-Request-Id": randomUUID(), "X-Correlation-Id": randomUUID() };
    const options = { method: "POST", agent: this.#agent, headers: { ...Object.fromEntries(this.headers), ...ids } };
    return new Promise((resolve, reject) => {
      request(url, options, (response) => {
        response.resume().on("end", resolve);
        if (response.statusCode !== 200) reject(new Error(`${url} answered ${response.statusCode}`));
      })
        .on("error", reject)
        .end(body);
    });
  }

  /** Gives the requests a second. */
  async rate(url: string, count: number): Promise<number> {
    const start = performance.now();
    let left = count;
    const keepPosting = async () => {
      while (left-- > 0) await this.post(url);
    };
    await Promise.all(Array.from({ length: connections }, keepPosting));
    return (1000 * count) / (performance.now() - start);
  }

  close(): void {
    this.#agent.destroy();
  }
}

/** Only Linux tells. */
export function peakMemory(pid?: number): string {
  const status = `/proc/${pid}/status`;
  const peak = existsSync(status) && /VmHWM:\s*(\d+)/.exec(readFileSync(status, "utf8"))?.[1];
  return peak ? `${Math.round(Number(peak) / 1024)} MB` : "not known";
}
