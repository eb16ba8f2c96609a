// The child process of exit.ts. It reads a session's settings from standard input, and runs it once.
import { json } from "node:stream/consumers";
import { PLUGIN_NAME, Session } from "./session.ts";

type Settings = Pick<Session, "options" | "phase" | "root"> & { shownWarnings: string[] };

const { options, phase, root, shownWarnings } = (await json(process.stdin)) as Settings;
const session = new Session(options, phase);
session.root = root;
const { errors, warnings } = await session.refresh();

const newWarnings = warnings.filter((it) => !shownWarnings.includes(it));
for (const line of [...newWarnings, ...errors]) {
  console.error(`[${PLUGIN_NAME}] ${line}`);
}
if (errors.length > 0) process.exitCode = 1;
