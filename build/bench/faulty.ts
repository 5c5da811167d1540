import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Engine } from "../../wasm/engine.ts";
import { binaryPath } from "../harness/artifacts.mjs";
import { median } from "./timing.ts";

export interface Shapes {
  ordinary: number;
  middle: number;
  worst: { name: string; milliseconds: number };
}

/** Times each file of the folder, in turns, and sets the faulty ones apart from the one named "ordinary". */
async function timeShapes(folder: string, check: (file: string) => unknown): Promise<Shapes> {
  const files = readdirSync(folder).map((name) => ({ name, times: [] as number[] }));
  for (let round = -1; round < 3; round++) {
    for (const { name, times } of files) {
      const start = performance.now();
      await check(join(folder, name));
      if (round >= 0) times.push(performance.now() - start);
    }
  }
  const all = files.map(({ name, times }) => ({ name, milliseconds: median(times) }));
  const faulty = all.filter(({ name }) => name !== "ordinary");
  return {
    ordinary: all.find(({ name }) => name === "ordinary")?.milliseconds ?? Number.NaN,
    middle: median(faulty.map(({ milliseconds }) => milliseconds)),
    worst: faulty.reduce((worst, one) => (one.milliseconds > worst.milliseconds ? one : worst)),
  };
}

export async function shapesInWebAssembly(folder: string, module: WebAssembly.Module): Promise<Shapes> {
  const engine = await Engine.start(module);
  return timeShapes(folder, (file) => engine.check(readFileSync(file)));
}

export function shapesAsText(folder: string): Promise<Shapes> {
  return timeShapes(folder, (file) => {
    const { status } = spawnSync(binaryPath, ["check", file], { stdio: "ignore" });
    if (status !== 0 && status !== 1) throw new Error(`barscheck check ${file} ended with the status ${status}`);
  });
}
