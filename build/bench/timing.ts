export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

/**
 * Gives the median milliseconds of each job. They take turns, so that a busy spell slows them all alike.
 * A batch runs for a quarter of a second, so that it includes collections of garbage.
 */
export async function race<Name extends string>(jobs: Record<Name, () => unknown>): Promise<Record<Name, number>> {
  const [warmUp, rounds, batchTime] = [4, 15, 250];
  const entries = Object.entries<() => unknown>(jobs).map(([name, job]) => ({ name, job, times: [] as number[] }));
  for (let round = -warmUp; round < rounds; round++) {
    for (const { job, times } of entries) {
      const start = performance.now();
      let count = 0;
      for (; performance.now() - start < batchTime; count++) await job();
      if (round >= 0) times.push((performance.now() - start) / count);
    }
  }
  return Object.fromEntries(entries.map(({ name, times }) => [name, median(times)])) as Record<Name, number>;
}
