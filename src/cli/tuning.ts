let isTuned = false;

/**
 * The V8 of Node 20 optimises code that a run barely uses, on the core that a worker needs. This
 * leaves it only the really hot loops, which saves a tenth of a large run and would slow a small
 * one. Later versions wait longer by themselves, and have no such flag.
 */
export function tuneEngine(inputBytes: number): void {
  if (isTuned || inputBytes < 5e6) return;
  isTuned = true;
  if (process.versions.bun || !process.versions.v8.startsWith("11.3.")) return;
  process.getBuiltinModule("node:v8").setFlagsFromString("--interrupt-budget=1500000");
}
