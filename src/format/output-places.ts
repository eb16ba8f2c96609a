// The one list of the files that belong to an output. It decides what is never embedded, what a run
// may replace or remove, what counts towards the output's size, and what a watch writes again.
import { existsSync, lstatSync } from "node:fs";
import path from "node:path";
import { tryOrUndefined } from "../../templates/host.ts";
import { realLocation } from "../base/disk-paths.ts";
import { listIfPresent } from "../base/temporary.ts";
import type { Kind } from "./header.ts";
import { type Output, PART_FILE, partsLocation } from "./output.ts";
import { partsOfOutput } from "./part-imports.ts";
import { type GeneratedHeader, headerUnlessGone } from "./read-header.ts";
import { isSidecar, isSidecarOrGone, sidecarPathOf } from "./sidecar-file.ts";

/** A file, or a folder of files, that an output may have. */
export interface OutputPlace {
  path: string;
  isFolder?: boolean;
  /** Its files hold bytes and not text, so they are compared exactly and may have any size. */
  isBinary?: boolean;
  /** A file of the user's that lies here is embedded like any other. */
  mayHoldInput?: boolean;
  /** What a file here says that it is, or `undefined` if this tool did not write it. */
  headerOf(file: string): GeneratedHeader | undefined;
  /** Whether a file here counts towards the output's size. */
  holdsAssets(file: string): boolean;
  /** The files here that this tool wrote, and that a run removes if it writes only `kept`. */
  removable(kept: Set<string>): string[];
  /** The files that should be here and are not. */
  missing(): string[];
}

function modulePlace(file: string): OutputPlace {
  return {
    path: file,
    headerOf: headerUnlessGone,
    holdsAssets: () => true,
    removable: () => [],
    missing: () => (existsSync(file) ? [] : [file]),
  };
}

function declarationsPlace(file: string): OutputPlace {
  return { ...modulePlace(file), holdsAssets: () => false };
}

/** Whether the options ask for `companion`, and the module that is there is of the `kind` that needs it. */
function expects(output: Output, companion: Output["companion"], kind: Kind): boolean {
  return (
    output.companion === companion &&
    tryOrUndefined(() => headerUnlessGone(output.path))?.kind === kind
  );
}

const isRegularFile = (file: string) => lstatSync(file, { throwIfNoEntry: false })?.isFile();
const partFileName = new RegExp(`^${PART_FILE}$`);

function partsPlace(output: Output): OutputPlace {
  const folder = partsLocation(output);
  const expected = () =>
    expects(output, "parts", "module")
      ? (tryOrUndefined(() => partsOfOutput(output)) ?? []).map((it) => path.join(folder, "..", it))
      : [];
  return {
    path: folder,
    isFolder: true,
    headerOf: headerUnlessGone,
    // The one-line JavaScript file beside a TypeScript part holds none.
    holdsAssets: (file) => file.endsWith(output.extension),
    removable: (kept) =>
      listIfPresent(folder)
        .filter((name) => partFileName.test(name))
        .map((name) => path.join(folder, name))
        .filter((file) => !kept.has(file))
        .filter((file) => isRegularFile(file) && headerUnlessGone(file)?.kind === "part"),
    missing: () => expected().filter((file) => !existsSync(file)),
  };
}

function sidecarPlace(output: Output): OutputPlace {
  const file = sidecarPathOf(realLocation(output.path));
  return {
    path: file,
    isBinary: true,
    mayHoldInput: output.companion !== "sidecar",
    headerOf: () => (isSidecarOrGone(file) ? {} : undefined),
    holdsAssets: () => true,
    removable: (kept) => (!kept.has(file) && isSidecar(file) && isRegularFile(file) ? [file] : []),
    missing: () => (!existsSync(file) && expects(output, "sidecar", "sidecar") ? [file] : []),
  };
}

/** The module comes first. Standard output has no other place. */
export function placesOf(output: Output): [OutputPlace, ...OutputPlace[]] {
  const module = modulePlace(output.path);
  if (output.path === "-") return [module];
  const declarations = output.declarationPath ? [declarationsPlace(output.declarationPath)] : [];
  return [module, ...declarations, partsPlace(output), sidecarPlace(output)];
}

export function isInPlace(place: OutputPlace, file: string): boolean {
  return place.path === (place.isFolder ? path.dirname(file) : file);
}

/** The real paths of an output's places, which are never embedded. */
export function outputRealPaths(output: Output): string[] {
  // Standard output may be redirected to a file inside an input.
  return placesOf(output)
    .filter((it) => !it.mayHoldInput)
    .map((it) => realLocation(it.path === "-" ? "/dev/stdout" : it.path));
}
