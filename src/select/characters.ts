// picomatch reads the characters, classes and escapes of every pattern.
import picomatch from "picomatch";

// The `u` flag lets `?` match an emoji, and the `s` flag lets a name start with a line break.
const options = { dot: true, fastpaths: false, nobrace: true, nonegate: true, flags: "su" };
/** A named class, a character or a range: the members of `[[:digit:]_a-f]`. */
const classMember = /\[:\w+:\]|(\\?.)(?:-\\?.)?/gsu;
/** Characters that picomatch leaves out of a named class. */
const omitted: Record<string, string> = { "[:cntrl:]": "\x80-\x9f", "[:punct:]": "\\\\" };

/** Protects what picomatch would read as a quote or copy as regular expression, such as `\d`. */
function toRegExp(glob: string): RegExp {
  const protect = (text: string, char = text) => `\\u{${char.codePointAt(0)?.toString(16)}}`;
  return picomatch.makeRe(glob.replace(/\\([^*?[\]()])|["^{|}]/gsu, protect), options);
}

/** Compiles a character, an escape, a class, a `?`, or plain text with one `*` in it. */
export function compileWithPicomatch(token: string): (text: string) => boolean {
  const [, negation, body = ""] = /^\[([!^]?)(.+)\]$/su.exec(token) ?? [];
  // Members are read apart, as a reversed range would void its class. In git, `z-a` matches `z`.
  const members = [...body.matchAll(classMember)].flatMap(([it, low]) => [it, low ?? omitted[it]]);
  const globs = body ? members.filter(Boolean).map((it) => `[${it}]`) : [token];
  const expressions = globs.map(toRegExp);
  return (text) => expressions.some((it) => it.test(text)) !== Boolean(negation);
}
