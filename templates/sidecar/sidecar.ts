import { crc32 } from "../crc32.ts";
import { payloadKey, type StoredReader } from "../embedded.ts";
import { fail } from "../errors.ts";
import { tryOrUndefined } from "../host.ts";
import type { Bytes } from "../types.ts";
import { type PlaceFinder, placeOfSource, type SidecarGuess, usualPlaces } from "./find.ts";
import {
  dataSize,
  layOutSidecar,
  type SidecarEntries,
  type SidecarEntry,
  type SidecarLayout,
} from "./layout.ts";
import { hostModule, type SidecarPlace } from "./places.ts";
import type { SidecarSource } from "./types.ts";

export interface Sidecar {
  open(source?: SidecarSource): void;
  read: StoredReader;
}

/** The host's checksum is quicker, but a small payload does not pay for loading node:zlib. */
function payloadCrc(bytes: Bytes): number {
  const { Bun } = Object(globalThis);
  const host = Bun ? Bun.hash : bytes.length > 20000 && hostModule("node:zlib");
  return (host && tryOrUndefined(() => host.crc32(bytes))) || crc32(bytes) >>> 0;
}

interface SidecarFault {
  problem: string;
  remedy: string;
}

/** The bytes from `start` if `isRight` accepts them, and otherwise what is wrong with the place. */
function readVerified(
  { where, remedy, read }: SidecarPlace,
  start: number,
  length: number,
  isRight: (bytes: Bytes) => boolean,
): Bytes | SidecarFault {
  try {
    const bytes = read(start, length);
    if (!bytes) return { problem: `was not found ${where}`, remedy };
    return isRight(bytes)
      ? bytes
      : { problem: `${where} is damaged or is not this module's`, remedy };
  } catch (error) {
    const problem = `${where} cannot be read (${Object(error).message})`;
    return { problem, remedy: "Let the program read that file, or pass its bytes to openSidecar" };
  }
}

/** Looks for the file `name` on the first read, unless `open` has found it. It ends with `id`. */
export function createSidecar(
  entries: SidecarEntries,
  { name, id }: { name: string; id: string },
  guesses: SidecarGuess[],
): Sidecar {
  let layout: SidecarLayout | undefined;
  let opened: SidecarPlace | undefined;

  function layOut(): SidecarLayout {
    layout ??= layOutSidecar(Object.values(entries));
    return layout;
  }

  const isId = (bytes: Bytes) =>
    bytes.length === id.length && bytes.every((byte, i) => byte === id.charCodeAt(i));

  /** The first place that has this module's sidecar. `syscall` and `path` go into the error. */
  function find(finders: PlaceFinder[], syscall: string, path: string): SidecarPlace {
    const problems = new Set<string>();
    let remedy =
      "Fetch or import that file, and pass its bytes to openSidecar before the first read";
    for (const finder of finders) {
      const place = finder();
      if (!place) continue;
      // Asking for one more byte shows that the file ends with its id.
      const result = readVerified(place, layOut().idStart, id.length + 1, isId);
      if (ArrayBuffer.isView(result)) return place;
      problems.add(result.problem);
      remedy = result.remedy;
    }
    const problem = Array.from(problems).join(", and ") || "cannot be read from a path or URL here";
    return fail("EIO", syscall, path, `the sidecar ${name} ${problem}. ${remedy}`);
  }

  return {
    open(source) {
      const finders =
        source === undefined ? usualPlaces(name, guesses) : [() => placeOfSource(name, source)];
      opened = find(finders, "open", name);
    },
    read(path, entry: SidecarEntry, field) {
      opened ??= find(usualPlaces(name, guesses), "read", path);
      const dataStart = layOut().starts.get(payloadKey(entry)) as number;
      const start = field === "data" ? dataStart : dataStart + dataSize(entry);
      const length = field === "data" ? dataSize(entry) : (entry.brotliSize as number);
      const isIntact = (bytes: Bytes) =>
        bytes.length === length && payloadCrc(bytes) === entry[`${field}Crc`];
      const result = readVerified(opened, start, length, isIntact);
      if (ArrayBuffer.isView(result)) return result;
      return fail("EIO", "read", path, `the sidecar ${name} ${result.problem}. ${result.remedy}`);
    },
  };
}
