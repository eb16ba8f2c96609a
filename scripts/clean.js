// Removes the last build, so that no file stays in `dist` whose source has gone.
import { rmSync } from "node:fs";

rmSync("dist", { recursive: true, force: true });
