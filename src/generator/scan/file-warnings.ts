// Warns about files that are embedded as asked, but were probably not meant to be. A user confirms
// such a file with an include that names it, and the warning then becomes a note in the summary.

import { basename } from "node:path";
import { tryOrUndefined } from "../../../templates/host.ts";
import { isBatchFile } from "../../base/content.ts";
import { quote } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import { MARKER } from "../../format/header.ts";
import type { FileAsset } from "../../forms/asset.ts";
import type { Rules } from "../../select/rules.ts";
import { holdsKeyAsValue, holdsPrivateKey, startOfKey } from "./private-keys.ts";

export interface Remarks {
  warnings: string[];
  /** Remarks on deliberate choices, which only the command's summary shows. */
  notes: string[];
}

/** What is odd about a file, as the rest of a sentence that starts with its name. */
export interface Finding {
  file: FileAsset;
  problem: string;
}

const SECRET = "looks like a secret";
const LFS_POINTER = "is a Git LFS pointer, and not the file itself";

/** A file such as `.env.example` is meant to be shared, so only its contents can make it a secret. */
const envSample = /^\.env.*[._-](example|sample|template)$/i;

const byName: [names: RegExp, problem: string][] = [
  [
    /^\.env|^\.(netrc|pgpass|git-credentials)$|\.(pem|p12|pfx|ppk|jks|keystore)$|^id_(rsa|dsa|ecdsa|ed25519)(_sk)?$|^ssh_host_\w+_key$/i,
    SECRET,
  ],
  [
    /~$|^#.*#$|^\.#|^~\$|^\.~lock\.|^\..*\.sw[a-p]$|\.(bak|orig|rej)$|___jb_(old|tmp)___$/s,
    "looks like an editor's leftover",
  ],
];

const byStart: [start: RegExp, problem: string][] = [
  [startOfKey, SECRET],
  [/^version https:\/\/(git-lfs|hawser)\.github\.com\/spec\/v1\r?\n/, LFS_POINTER],
  [new RegExp(`^${MARKER}`), "is itself an output of embed-assets"],
];
/** The first byte of each pattern in `byStart`, which rules out most files without decoding them. */
const FIRST_BYTES = Buffer.from("-v/");

/** A file's name, and that of the file that it links to. */
const namesOf = (file: FileAsset) => [basename(file.path), basename(file.realPath ?? file.path)];

export function problemOfContent(file: FileAsset, bytes: Uint8Array): string | undefined {
  if (holdsPrivateKey(bytes)) return SECRET;
  if (namesOf(file).some((it) => envSample.test(it)) && holdsKeyAsValue(bytes)) return SECRET;
  if (!FIRST_BYTES.includes(bytes[0] ?? 0)) return undefined;
  const start = String.fromCharCode(...bytes.subarray(0, 64));
  return byStart.find(([pattern]) => pattern.test(start))?.[1];
}

export function findOddNames(files: FileAsset[]): Finding[] {
  return files.flatMap((file) => {
    const names = namesOf(file).filter((it) => !envSample.test(it));
    const found = byName.find(([pattern]) => names.some((name) => pattern.test(name)));
    return found ? { file, problem: found[1] } : [];
  });
}

export function howToConfirm({ origin }: { origin: string }, { include }: Rules): string {
  // A first include would leave all other files out, so it needs a second that takes them.
  const patterns = [...(include.length > 0 ? [] : ["*"]), basename(origin)];
  return `To keep it, name it in ${option("include")}: ${patterns.map(quote).join(" and ")}.`;
}

/** One line for the files with one problem that includes name. */
function noteOnNamed([first, ...more]: Finding[]): string[] {
  if (!first) return [];
  const name = quote(first.file.origin);
  return [
    more.length > 0
      ? `${more.length + 1} files were named by an include, and so are embedded. The first, ${name}, ${first.problem}.`
      : `${name} ${first.problem}. An include names it, so it is embedded.`,
  ];
}

export function toRemarks(findings: Finding[], rules: Rules): Remarks {
  const isConfirmed = ({ file, problem }: Finding) => file.isNamed && problem !== LFS_POINTER;
  const warnings = findings
    .filter((it) => !isConfirmed(it))
    .map(({ file, problem }) => {
      const remedy =
        problem === LFS_POINTER
          ? 'Run "git lfs pull".'
          : `Leave it out with ${option("exclude")}. ${howToConfirm(file, rules)}`;
      return `${quote(file.origin)} ${problem}. ${remedy}`;
    });
  const confirmed = findings.filter(isConfirmed);
  const notes = [...new Set(confirmed.map((it) => it.problem))].flatMap((problem) =>
    noteOnNamed(confirmed.filter((it) => it.problem === problem)),
  );
  return { warnings, notes };
}

/** Links that lead out of an input are a warning each, or one note if the user has asked to follow them. */
export function remarksOnLinksOut(links: string[], areWanted: boolean): Remarks {
  const sentences = links.map((it) => `${quote(it)} is a link that leads out of the input.`);
  if (!areWanted) return { warnings: sentences, notes: [] };
  const summary = `${links.length} links lead out of the input. The first is ${quote(links[0] ?? "")}.`;
  return { warnings: [], notes: links.length > 1 ? [summary] : sentences };
}

/** A build for a static host often leaves `app.js.gz` beside `app.js`. */
export function warnAboutCompressedCopies(files: FileAsset[], rules: Rules): string[] {
  const paths = new Set(files.map(({ path }) => path));
  const [first, ...more] = files.filter(
    ({ path, isNamed }) =>
      !isNamed && /\.(gz|br|zst)$/.test(path) && paths.has(path.slice(0, path.lastIndexOf("."))),
  );
  if (!first) return [];
  const others = more.length > 0 ? `, and so are ${more.length} more` : "";
  return [
    `${quote(first.origin)} is a redundant compressed copy of the file beside it${others}. The module compresses files itself, so pass ${option("exclude")} "*.{gz,br,zst}". ${howToConfirm(first, rules)}`,
  ];
}

/** A note for each batch file from which `--eol lf` takes a CRLF. */
export function noteConvertedBatchFiles(files: FileAsset[], { eol }: Rules): string[] {
  if (!eol) return [];
  return files
    .filter((it) => isBatchFile(it.path) && tryOrUndefined(() => it.read().length < it.stats.size))
    .map(
      ({ origin }) =>
        `${quote(origin)} is a batch file, which may need the CRLF that ${option("eol", "lf")} turns into LF.`,
    );
}
