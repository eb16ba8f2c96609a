// Everything that a user wrote enters a module's code through this file. The result is printable ASCII.

function escapeUnit(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** JSON that is also safe in a comment and in an inline script. */
export function literal(value: unknown): string {
  return JSON.stringify(value).replace(/[^ -~]|</g, escapeUnit);
}

export function identifier(name: string): string {
  return name.replace(/[^ -~]/gu, (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`);
}

export function docComment(text: string): string {
  const lines = text
    .split(/\r\n|[\r\n]/)
    // A pragma such as @jsx or sourceMappingURL= would otherwise speak to the compiler.
    .map((line) => line.replace(/[^ -~]|<(?=\/script|!--)|(?<=\*)\/|(?<=URL)=/gi, escapeUnit))
    .map((line) => line.replace(/@(?=ts-|jsx|internal|__|no(format|prettier))/gi, escapeUnit));
  if (lines.length === 1) return `/** ${lines[0]} */`;
  return ["/**", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"].join("\n");
}
