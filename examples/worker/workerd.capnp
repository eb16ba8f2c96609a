# Runs the worker locally, at http://127.0.0.1:3000/.
using Workerd = import "/workerd/workerd.capnp";

const config :Workerd.Config = (
  services = [(name = "main", worker = (
    modules = [
      (name = "worker.js", esModule = embed "worker.js"),
      (name = "site.gen.js", esModule = embed "site.gen.js"),
    ],
    compatibilityDate = "2024-01-01",
  ))],
  sockets = [(name = "http", address = "127.0.0.1:3000", http = (), service = "main")],
);
