// The worker, with routes by which a test can look at a sandbox's storage and make things fail.
import "./watch.js";
import worker, { Sandbox as Real } from "./worker.js";

const enginesAtLoad = engines.length;

export default worker;

export class Sandbox extends Real {
  constructor(object, environment) {
    super(object, environment);
    const { storage } = object;
    const exec = storage.sql.exec.bind(storage.sql);
    const statements = [];
    storage.sql.exec = (query, ...values) => {
      statements.push(query);
      return exec(query, ...values);
    };
    this.actions = {
      sql: (query) => [...exec(query).raw()],
      statements: () => statements.splice(0),
      heading: async () => ({ ...(await storage.get("memory")), alarm: await storage.getAlarm() }),
      // These are the two writes of release 0.1.0.
      async put(value) {
        await storage.put("memory", value);
        await storage.setAlarm(value.expires);
      },
      trap: () => void new Uint8Array(engines.at(-1).exports.memory.buffer).fill(0xff),
      evict: () => object.abort(),
      engines: () => ({ atLoad: enginesAtLoad, now: engines.length }),
    };
  }

  async fetch(request) {
    const action = this.actions[request.headers.get("Meddle")];
    return action ? Response.json((await action(await request.json())) ?? null) : super.fetch(request);
  }
}
