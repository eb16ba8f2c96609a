import fc from "fast-check";
import { afterAll, afterEach } from "vitest";
import { checkAwaited } from "./command.js";
import { cleanUp } from "./project.js";

fc.configureGlobal({ seed: Number(process.env.SEED ?? 20261220) });
afterEach(checkAwaited);
afterAll(cleanUp);
