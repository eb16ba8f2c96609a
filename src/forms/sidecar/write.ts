// The sidecar form: a module of records, and beside it one binary file with every payload.
import path from "node:path";
import { payloadKey } from "../../../templates/embedded.ts";
import { sidecarMark } from "../../../templates/sidecar/layout.ts";
import { realLocation } from "../../base/disk-paths.ts";
import { sha256 } from "../../base/hash.ts";
import { option } from "../../base/option-names.ts";
import { type Checksums, checksumsOf } from "../../format/payload.ts";
import { sidecarPathOf } from "../../format/sidecar-file.ts";
import { writeDeclarations } from "../api.ts";
import { placeAssets } from "../filesystem/place.ts";
import {
  ENTRIES_END,
  FILES_COMMENT,
  renderEntriesStart,
  renderSealOnly,
} from "../filesystem/records.ts";
import { compressionSettings, renderFileSystem, renderModuleHeader } from "../filesystem/write.ts";
import type { Form, RequestedOptions, WriteContext, Written } from "../form.ts";
import { ID_LENGTH, renderIdentity } from "./identity.ts";
import { sidecarSettings } from "./read.ts";
import { renderStorage } from "./storage.ts";

/**
 * A record holds no position, and a copy of a file has the same fields as the first. So an edit to
 * one file changes no other record.
 */
async function write(context: WriteContext): Promise<Written> {
  const { target } = context;
  const { output } = target;
  writeDeclarations(context);
  const module = context.open(output.path);
  const sidecar = context.open(sidecarPathOf(realLocation(output.path)));
  module.write([
    renderModuleHeader(target, "sidecar", 6),
    FILES_COMMENT,
    renderEntriesStart(output, "SidecarEntries"),
  ]);
  sidecar.write([sidecarMark]);

  const checksums = new Map<string, Checksums>();
  const placements = await placeAssets(
    context,
    context.assets,
    ({ path, entry, payload, seal }) => {
      if (payload) {
        sidecar.write(payload.brotli ? [payload.data, payload.brotli] : [payload.data]);
        checksums.set(payloadKey(entry), checksumsOf(payload));
      }
      module.write([renderSealOnly(path, { ...entry, ...checksums.get(payloadKey(entry)) }, seal)]);
    },
  );

  const id = sha256(Buffer.from(JSON.stringify([...checksums]))).slice(0, ID_LENGTH);
  const name = path.basename(sidecar.path);
  sidecar.write([id]);
  module.write([
    ENTRIES_END,
    renderIdentity({ name, id }),
    renderFileSystem(context, placements, await renderStorage(output, name)),
  ]);
  return { module, placements };
}

function optionConflict({ options }: RequestedOptions): string | undefined {
  const conflicts: [applies: unknown, reason: string, other: string][] = [
    [options.plain, "is read through a filesystem", option("plain", true)],
    [options.split, "keeps all contents in one file", option("split", true)],
    [options.solid, "reads each file on its own", option("solid", true)],
    [options.out === "-", "writes a second file", option("out", "-")],
  ];
  const [, reason, other] = conflicts.find(([applies]) => applies) ?? [];
  return reason && `${option("sidecar", true)} ${reason}, so it cannot go with ${other}`;
}

export const sidecarForm: Form = {
  isRequested: ({ sidecar }) => sidecar === true,
  optionConflict,
  settings: (target) => sidecarSettings(compressionSettings(target)),
  storage: "payloads",
  sizeRemedy: `Embed fewer files with ${option("exclude")}.`,
  write,
};
