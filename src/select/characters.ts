// picomatch reads the characters, classes and escapes of every pattern.
import picomatch from "picomatch";

// The `u` flag lets `?` match an emoji, and the `s` flag lets a name start with a line break.
const options = { dot: true, fastpaths: false, nonegate: true, windows: false, flags: "su" };

/** A named class, or a character or range: the members of `[[:digit:]_a-f]`. */
const classMember = /\[:\w+:\]|(\\?.)(?:-\\?.)?/gsu;
/** Characters that picomatch leaves out of a named class. */
const omittedFrom: Record<string, string> = { "[:cntrl:]": "\x80-\x9f", "[:punct:]": "\\\\" };

/** picomatch copies an escape into its regular expression, where `\d` would mean a digit. */
function protectEscapes(text: string): string {
  const codePoint = (char: string) => `\\u{${char.codePointAt(0)?.toString(16)}}`;
  return text.replace(/\\([^*?[\]()])|\^/gsu, (token, char = token) => codePoint(char));
}

/** Compiles a character, an escape, a class, a `?`, or plain text with one `*` in it. */
export function compileWithPicomatch(token: string): (text: string) => boolean {
  const [, negation, body] = /^\[([!^]?)(.+)\]$/su.exec(token) ?? [];
  if (!body) return picomatch(protectEscapes(token), { ...options, nobrace: true });
  // One reversed range would void a whole class. As in git, `z-a` matches only its first end.
  const members = [...body.matchAll(classMember)].flatMap(([it, first]) => [
    it,
    first ?? omittedFrom[it],
  ]);
  const classes = members.flatMap((it) => (it ? `[${protectEscapes(it)}]` : []));
  const isMember = picomatch(classes, options);
  return negation ? (char) => !isMember(char) : isMember;
}
