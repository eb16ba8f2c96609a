/** Prettier has no marker for a whole file, so every statement gets its own. */
export const PRETTIER_IGNORE = "\n// prettier-ignore\n";

export function withPrettierIgnore(statement: string): string {
  return `${PRETTIER_IGNORE}${statement}\n`;
}
