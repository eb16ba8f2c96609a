// Recognizes a private key in PEM form.

/** The first line of a key, at the start of a file. Words after that line make the file prose. */
export const startOfKey: RegExp =
  /^-----BEGIN [A-Z ]*PRIVATE KEY(?![A-Z ]*-----\s+[A-Za-z]+,? [A-Za-z])/;

const DASH = 0x2d;

/** How much of each end of a file is searched for a key. A certificate takes about 2 kB. */
const PEM_WINDOW = 2 ** 14;
/** A whole key: its first line, any headers, base64, and its last line. */
const privateKey =
  /^[ \t]*-----BEGIN [A-Z ]*PRIVATE KEY[A-Z ]*-----\s(?:\s*[\w-]+: .*$)*([\sA-Za-z\d+/=]{60,})-----END /gm;

/** Reads ASCII out of UTF-8 or UTF-16, without a byte order mark. */
function asciiOf(bytes: Uint8Array): string {
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  return text.replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, "");
}

function hasWholeKey(text: string): boolean {
  // A placeholder, such as a row of "x", lacks the mix of characters that base64 has.
  return [...text.matchAll(privateKey)].some(([, body = ""]) =>
    [/[a-z]/, /[A-Z]/, /\d/].every((it) => it.test(body)),
  );
}

/** Only a file that starts or ends with a PEM block counts, so a sample in a manual does not. */
export function holdsPrivateKey(bytes: Uint8Array): boolean {
  const [head, tail] = [bytes.subarray(0, 128), bytes.subarray(-128)];
  if (!head.includes(DASH) && !tail.includes(DASH)) return false;
  const isPem =
    /^\s*-----BEGIN /.test(asciiOf(head)) || /-----END [A-Z ]+-----\s*$/.test(asciiOf(tail));
  const ends = [bytes.subarray(0, PEM_WINDOW), bytes.subarray(-PEM_WINDOW)];
  return isPem && ends.some((it) => hasWholeKey(asciiOf(it)));
}

/** In an env file, a key is a value: it follows a name, and its line breaks may be escaped. */
export function holdsKeyAsValue(bytes: Uint8Array): boolean {
  return hasWholeKey(asciiOf(bytes).replace(/\\+[rn]|(?=-----BEGIN )/g, "\n"));
}
