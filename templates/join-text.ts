/** Joins a text that was cut inside each name that a build tool would replace. */
export function joinText(pieces: string[]): string {
  // A minifier would fold `join("")`, and so put the names together again.
  return pieces.reduce((text, piece) => text + piece);
}
