// The few parts of Cloudflare's runtime that the worker uses.

export interface Storage {
  sql: { exec<Row>(query: string, ...values: unknown[]): { raw(): Iterable<Row> } };
  kv: { get<T>(key: string): T | undefined; put(key: string, value: unknown): void };
  /** Undoes the writes if the work throws. */
  transactionSync(work: () => void): void;
  deleteAll(): Promise<void>;
  setAlarm(time: number): Promise<void>;
}

export interface DurableObjectState {
  storage: Storage;
  blockConcurrencyWhile<T>(work: () => Promise<T>): Promise<T>;
}

export interface Environment {
  SANDBOXES: { getByName(name: string): { fetch(request: Request): Promise<Response> } };
  /** How long a sandbox lasts after its last message, in seconds. A day unless it is set. */
  SANDBOX_SECONDS?: string | null;
}
