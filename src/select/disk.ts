import {
  closeSync,
  constants,
  type Dirent,
  fstatSync,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  type Stats,
  statSync,
} from "node:fs";
import { tryOrUndefined } from "../../templates/host.ts";
import type { Bytes } from "../../templates/types.ts";
import { unsharedBytes } from "../../templates/unshared-bytes.ts";
import { appendName } from "../base/disk-paths.ts";
import { isMissing, systemCode } from "../base/errors.ts";
import type { Item, ItemStats } from "./item.ts";
import { entriesNamed, isVersionReliable, versionOf } from "./listings.ts";

type Resolved = Pick<Item, "kind" | "realPath">;

function kindOf(entry: Dirent | Stats): Item["kind"] {
  return entry.isFile() ? "file" : entry.isDirectory() ? "directory" : "special";
}

/** Takes the type and size from the open file: since the walk, it may have grown or become a pipe. */
function readRegularFile(file: string, allocate?: (size: number) => Bytes | undefined): Bytes {
  const fd = openSync(file, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const stats = fstatSync(fd);
    if (!stats.isFile())
      throw new Error("it is no longer a regular file. Run again once it has settled");
    // The files of /proc say that they are empty.
    if (stats.size === 0) return unsharedBytes(readFileSync(fd));
    const bytes =
      allocate?.(stats.size) ?? new Uint8Array(Buffer.allocUnsafeSlow(stats.size).buffer);
    for (let filled = 0; filled < bytes.length; ) {
      const count = readSync(fd, bytes, filled, bytes.length - filled, null);
      if (count === 0) return bytes.slice(0, filled);
      filled += count;
    }
    return bytes;
  } finally {
    closeSync(fd);
  }
}

/** Touches the disk only when asked, so that an excluded entry can never fail a run. */
export class DiskItem implements Item {
  readonly name: string;
  readonly origin: string;
  readonly isLink: boolean;
  readonly #location: string;
  #resolved: Resolved | undefined;

  /** Without `entry`, a link at `location` is followed as if it were its target. */
  constructor(name: string, origin: string, location: string, entry?: Dirent) {
    this.name = name;
    this.origin = origin;
    this.#location = location;
    // Windows lists every reparse point as a link, OneDrive's files among them.
    const confirmed = entry?.isSymbolicLink()
      ? (tryOrUndefined(() => lstatSync(location)) ?? entry)
      : entry;
    this.isLink = confirmed?.isSymbolicLink() ?? false;
    // Node decodes a name that is not UTF-8 with U+FFFD, and then cannot find it again.
    if (entry && name.includes("\ufffd") && !lstatSync(location, { throwIfNoEntry: false })) {
      this.#resolved = { kind: "misnamed", realPath: undefined };
    } else if (confirmed && !this.isLink) {
      this.#resolved = { kind: kindOf(confirmed), realPath: location };
    }
  }

  #resolve(): Resolved {
    try {
      this.#resolved ??= {
        kind: kindOf(statSync(this.#location)),
        realPath: realpathSync.native(this.#location),
      };
    } catch (error) {
      if (!isMissing(error) && systemCode(error) !== "ELOOP") throw error;
      this.#resolved = { kind: "broken", realPath: undefined };
    }
    return this.#resolved;
  }

  get kind(): Item["kind"] {
    return this.#resolve().kind;
  }

  get realPath(): string | undefined {
    return this.#resolve().realPath;
  }

  stat(): ItemStats {
    const stats = statSync(this.#location);
    return {
      size: stats.size,
      mtime: Math.round(stats.mtimeMs),
      executable: (stats.mode & 0o100) !== 0,
      version: versionOf(stats),
      isVersionReliable: isVersionReliable(stats),
    };
  }

  read(allocate?: (size: number) => Bytes | undefined): Bytes {
    return readRegularFile(this.#location, allocate);
  }

  list(only?: string): Item[] {
    const dir = this.realPath ?? this.#location;
    const entries =
      only === undefined ? readdirSync(dir, { withFileTypes: true }) : entriesNamed(dir, only);
    return entries.map((entry) => {
      const origin = this.origin === "." ? entry.name : appendName(this.origin, entry.name);
      return new DiskItem(entry.name, origin, appendName(dir, entry.name), entry);
    });
  }
}
