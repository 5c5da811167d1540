# The twin of wrangler.toml, for running the worker on workerd alone. `go run ./build edge` uses it.
using Workerd = import "/workerd/workerd.capnp";

const config :Workerd.Config = (
  services = [
    (name = "barscheck", worker = .worker),
    (name = "state", disk = (writable = true)),
    # The worker calls nothing.
    (name = "internet", network = (allow = [])),
  ],
  sockets = [(name = "http", address = "127.0.0.1:8787", http = (), service = "barscheck")],
);

const worker :Workerd.Worker = (
  compatibilityDate = "2026-09-01",
  modules = [
    (name = "worker.js", esModule = embed "worker.js"),
    (name = "barscheck.wasm", wasm = embed "barscheck.wasm"),
  ],
  durableObjectNamespaces = [(className = "Sandbox", uniqueKey = "barscheck-sandboxes", enableSql = true)],
  durableObjectStorage = (localDisk = "state"),
  bindings = [
    (name = "SANDBOXES", durableObjectNamespace = "Sandbox"),
    (name = "SANDBOX_SECONDS", fromEnvironment = "SANDBOX_SECONDS"),
  ],
);
