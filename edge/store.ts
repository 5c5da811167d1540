// A sandbox's memory in a Durable Object's SQLite: a row for each entry, and a heading that says when they expire.
import { InputError, type SandboxRow } from "../wasm/engine.ts";
import type { Storage } from "./cloudflare.ts";

const [key, version] = ["memory", 2];

interface Heading {
  /** Format 1 has no version and no rows. Its whole memory is in `state`. */
  version?: number;
  state?: string;
  expires: number;
}

export class Store {
  #heading: Heading | undefined;

  /** The memory lasts for `lifetime` milliseconds after its last change. */
  constructor(
    private readonly storage: Storage,
    private readonly lifetime: number,
  ) {
    this.#heading = storage.kv.get(key);
  }

  hasExpired(): boolean {
    return this.#heading !== undefined && this.#heading.expires <= Date.now();
  }

  async empty(): Promise<void> {
    await this.storage.deleteAll();
    this.#heading = undefined;
  }

  read(): { state: string } | { rows: SandboxRow[] } {
    if (!this.#heading) return { rows: [] };
    if (this.#heading.state) return { state: this.#heading.state };
    if (this.#heading.version !== version) throw new InputError("it was stored by a later barscheck");
    return { rows: [...this.storage.sql.exec<SandboxRow>("SELECT id, text FROM entries ORDER BY id").raw()] };
  }

  /** Writes all of a change or none of it. After `read` gave a `state`, the rows take its place. */
  async write(rows: SandboxRow[]): Promise<void> {
    if (rows.length === 0) return;
    const { sql, kv } = this.storage;
    const [earlier, due] = [this.#heading, Date.now() + this.lifetime];
    // Cloudflare charges for each write, so the time is set a little late, and then seldom needs moving.
    const late = Math.ceil(due + this.lifetime / 1000);
    const isCurrent = earlier?.version === version && earlier.expires >= due && earlier.expires <= late;
    const heading = isCurrent ? earlier : { version, expires: late };
    this.storage.transactionSync(() => {
      if (earlier?.version !== version) {
        // There can be rows already, if the worker was put back to format 1 for a time.
        sql.exec("DROP TABLE IF EXISTS entries; CREATE TABLE entries (id INTEGER PRIMARY KEY, text TEXT NOT NULL)");
      }
      for (const [id, text] of rows) {
        if (text === null) sql.exec("DELETE FROM entries WHERE id = ?", id);
        else sql.exec("INSERT OR REPLACE INTO entries VALUES (?, ?)", id, text);
      }
      if (!isCurrent) kv.put(key, heading);
    });
    this.#heading = heading;
    // With no await since the rows, this is committed together with them.
    if (!isCurrent) await this.storage.setAlarm(heading.expires);
  }
}
