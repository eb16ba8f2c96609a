/** Joins a text that was cut inside each name that a build tool would replace. */
export function joinText(pieces: string[]): string {
  return pieces.join("");
}
