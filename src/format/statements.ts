/** Prettier has no marker for a whole file, so every statement gets its own. */
export const GUARD = "\n// prettier-ignore\n";

export function guarded(statement: string): string {
  return `${GUARD}${statement}\n`;
}
