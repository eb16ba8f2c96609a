import { readdirSync, rmdirSync, rmSync } from "node:fs";
import path from "node:path";
import { systemCode } from "./errors.ts";

const temporaryName = /^\.embed-assets-(\d+)-\w+\.tmp$/;
const living = new Set<string>();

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
export function temporaryPath(dir: string, purpose?: string): string {
  const file = path.join(dir, newTemporaryName(purpose));
  living.add(file);
  return file;
}

export function removeTemporary(file: string): void {
  living.delete(file);
  try {
    rmSync(file, { force: true });
  } catch {
    // This runs while another error is on its way up. A later run sweeps what is left.
  }
}

/** For a signal handler. */
export function removeAllTemporaries(): void {
  living.forEach(removeTemporary);
}

function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return systemCode(error) === "ESRCH";
  }
}

function temporariesIn(dir: string, ofEndedRuns: boolean): string[] {
  return listIfPresent(dir).flatMap((name) => {
    const pid = temporaryName.exec(name)?.[1];
    return pid && hasEnded(Number(pid)) === ofEndedRuns ? [path.join(dir, name)] : [];
  });
}

export function livingTemporaries(dir: string): string[] {
  return temporariesIn(dir, false);
}

/** Removes what killed runs left in `dir`. */
export function sweepTemporaries(dir: string): void {
  temporariesIn(dir, true).forEach(removeTemporary);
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
