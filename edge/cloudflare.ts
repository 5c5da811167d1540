// The few parts of Cloudflare's runtime that the worker uses.

export interface Storage {
  get<T>(key: string): Promise<T | undefined>;
  put(key: string, value: unknown): Promise<void>;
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
