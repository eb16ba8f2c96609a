import fc from "fast-check";
import { afterAll } from "vitest";
import { cleanUp } from "./project.js";

fc.configureGlobal({ seed: Number(process.env.SEED ?? 20261220) });
afterAll(cleanUp);
