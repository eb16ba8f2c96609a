// A setup file. Under it, the tests of the runtime get a module with a sidecar wherever they
// generate one of the default form.
import { afterAll, expect } from "vitest";
import { commands } from "./command.js";

const otherCommands = ["ls", "extract", "--plain", "--solid", "--split", "--dev"];

let adapted = 0;
commands.adapt = (args) => {
  if (args.some((it) => otherCommands.includes(it))) return args;
  adapted++;
  return [...args, "--sidecar"];
};

afterAll(() => expect(adapted, "modules that got a sidecar").toBeGreaterThan(0));
