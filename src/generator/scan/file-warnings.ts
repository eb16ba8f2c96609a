// Warns about files that are embedded as asked, but were probably not meant to be.

import { basename } from "node:path";
import { quote } from "../../base/errors.ts";
import { option } from "../../base/spelling.ts";
import { MARKER } from "../../format/header.ts";
import type { FileAsset } from "../../forms/asset.ts";
import type { Item } from "../../select/item.ts";

const SECRET = `looks like a secret. If it is one, leave it out with ${option("exclude")}.`;

const byName: [names: RegExp, warning: string][] = [
  [
    /^\.env|^\.(netrc|pgpass|git-credentials)$|\.(pem|p12|pfx|ppk|jks|keystore)$|^id_(rsa|dsa|ecdsa|ed25519)(_sk)?$|^ssh_host_\w+_key$/i,
    SECRET,
  ],
  [
    /~$|^#.*#$|^\.#|^~\$|^\.~lock\.|^\..*\.sw[a-p]$|\.(bak|orig|rej)$|___jb_(old|tmp)___$/s,
    `looks like an editor's leftover. Delete it, or leave it out with ${option("exclude")}.`,
  ],
];

const byStart: [start: RegExp, warning: string][] = [
  [/^-----BEGIN [A-Z ]*PRIVATE KEY/, SECRET],
  [
    /^version https:\/\/(git-lfs|hawser)\.github\.com\/spec\/v1\r?\n/,
    'is a Git LFS pointer, and not the file itself. Run "git lfs pull".',
  ],
  [
    new RegExp(`^${MARKER}`),
    `is itself an output of embed-assets. If that is not meant, leave it out with ${option("exclude")}.`,
  ],
];
/** The first byte of each pattern in `byStart`, which rules out most files without decoding them. */
const FIRST_BYTES = Buffer.from("-v/");

/** The warning that a file's contents call for, if any. The caller puts the file's name first. */
export function contentWarning(bytes: Uint8Array): string | undefined {
  if (!FIRST_BYTES.includes(bytes[0] ?? 0)) return undefined;
  const start = String.fromCharCode(...bytes.subarray(0, 64));
  return byStart.find(([pattern]) => pattern.test(start))?.[1];
}

/** The warning that a file's name, or its link's target, calls for. The caller puts the name first. */
export function nameWarning({ name, isLink, realPath = "" }: Item): string | undefined {
  return byName.find(
    ([pattern]) =>
      pattern.test(name) ||
      ((!realPath.endsWith(name) || isLink) && pattern.test(basename(realPath))),
  )?.[1];
}

/** A build for a static host often leaves `app.js.gz` beside `app.js`. */
export function warnAboutCompressedCopies(files: FileAsset[]): string[] {
  const paths = new Set(files.map(({ path }) => path));
  const [first, ...more] = files.filter(
    ({ path }) => /\.(gz|br|zst)$/.test(path) && paths.has(path.slice(0, path.lastIndexOf("."))),
  );
  if (!first) return [];
  const others = more.length > 0 ? `, and so are ${more.length} more` : "";
  return [
    `${quote(first.origin)} is a redundant compressed copy of the file beside it${others}. The module keeps compressed forms of its own, so pass ${option("exclude")} "*.{gz,br,zst}".`,
  ];
}
