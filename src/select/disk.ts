import {
  type Dirent,
  lstatSync,
  readdirSync,
  readFileSync,
  realpathSync,
  type Stats,
  statSync,
} from "node:fs";
import { ownBytes } from "../../templates/base64.ts";
import type { Bytes } from "../../templates/types.ts";
import { appendName } from "../base/disk-paths.ts";
import { isMissing, systemCode } from "../base/errors.ts";
import type { Item, ItemStats } from "./item.ts";

type Resolved = Pick<Item, "kind" | "realPath">;

function kindOf(entry: Dirent | Stats): Item["kind"] {
  return entry.isFile() ? "file" : entry.isDirectory() ? "directory" : "special";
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
    this.isLink = entry?.isSymbolicLink() ?? false;
    // Node decodes a name that is not UTF-8 with U+FFFD, and then cannot find it again.
    if (entry && name.includes("\ufffd") && !lstatSync(location, { throwIfNoEntry: false })) {
      this.#resolved = { kind: "misnamed", realPath: undefined };
    } else if (entry && !this.isLink) {
      this.#resolved = { kind: kindOf(entry), realPath: location };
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
    const { size, mtimeMs, ctimeMs, mode, ino } = statSync(this.#location);
    const version = `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
    return { size, mtime: Math.round(mtimeMs), executable: (mode & 0o100) !== 0, version };
  }

  read(): Bytes {
    return ownBytes(readFileSync(this.#location));
  }

  list(): Item[] {
    const dir = this.realPath ?? this.#location;
    return readdirSync(dir, { withFileTypes: true }).map((entry) => {
      const origin = this.origin === "." ? entry.name : appendName(this.origin, entry.name);
      return new DiskItem(entry.name, origin, appendName(dir, entry.name), entry);
    });
  }
}
