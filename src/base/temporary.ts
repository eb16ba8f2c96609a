// Temporary files are named `.embed-assets-<process id>-<machine>_<purpose><tag>.tmp`, so that a
// later run can tell those of a killed run from those in use.
import { readdirSync, readFileSync, readlinkSync, rmdirSync, rmSync, statSync } from "node:fs";
import { hostname } from "node:os";
import path from "node:path";
import { tryOrUndefined } from "../../templates/host.ts";
import { systemCode } from "./errors.ts";
import { sha256 } from "./hash.ts";

const temporaryName = /^\.embed-assets-(\d+)-(?:([\da-f]+)_)?\w+\.tmp$/;
/** A temporary file that is untouched for this long is abandoned, whatever its process id says. */
const ABANDONED_MS = 60 * 60 * 1000;
const BOOT_ID = "/proc/sys/kernel/random/boot_id";
/** The temporary files that this process is using. */
const inUse = new Set<string>();
let machine: string | undefined;

/** A tag that two runs share only if they see the same process ids. Each container has its own. */
function thisMachine(): string {
  if (machine) return machine;
  const namespace =
    process.platform === "linux"
      ? (tryOrUndefined(() => readlinkSync("/proc/self/ns/pid") + readFileSync(BOOT_ID)) ??
        randomTag())
      : "";
  machine = sha256(Buffer.from(hostname() + namespace)).slice(0, 8);
  return machine;
}

export function isTemporaryName(name: string): boolean {
  return temporaryName.test(name);
}

export function randomTag(): string {
  return Math.floor(Math.random() * 2 ** 48).toString(16);
}

export function newTemporaryName(purpose = ""): string {
  return `.embed-assets-${process.pid}-${purpose}${randomTag()}.tmp`;
}

/** A new path in `dir`, which counts as in use until it is passed to `removeTemporary`. */
export function temporaryPath(dir: string, purpose = ""): string {
  const file = path.join(dir, newTemporaryName(`${thisMachine()}_${purpose}`));
  inUse.add(file);
  return file;
}

export function removeTemporary(file: string): void {
  inUse.delete(file);
  try {
    rmSync(file, { force: true });
  } catch {
    // A failure here must not hide the error that led here. A later run sweeps what is left.
  }
}

/** Removes every temporary file of this process, as a signal handler has to. */
export function removeAllTemporaries(): void {
  inUse.forEach(removeTemporary);
}

function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return systemCode(error) === "ESRCH";
  }
}

function isAbandoned(file: string): boolean {
  const [, pid, owner] = temporaryName.exec(path.basename(file)) ?? [];
  if (owner === thisMachine() && hasEnded(Number(pid))) return true;
  const stats = tryOrUndefined(() => statSync(file));
  return !stats || Date.now() - stats.mtimeMs > ABANDONED_MS;
}

function temporariesIn(dir: string): string[] {
  return listIfPresent(dir)
    .filter(isTemporaryName)
    .map((name) => path.join(dir, name));
}

export function temporariesInUse(dir: string): string[] {
  return temporariesIn(dir).filter((file) => !isAbandoned(file));
}

/** Removes what killed runs left in `dir`. */
export function sweepTemporaries(dir: string): void {
  for (const file of temporariesIn(dir)) {
    if (!inUse.has(file) && isAbandoned(file)) removeTemporary(file);
  }
}

export function removeIfEmpty(dir: string): boolean {
  try {
    rmdirSync(dir);
    return true;
  } catch {
    return false;
  }
}

export function listIfPresent(dir: string): string[] {
  try {
    return readdirSync(dir);
  } catch {
    return [];
  }
}
