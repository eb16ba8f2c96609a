import { renderHeader, renderSettings } from "../../format/header.ts";
import { ENTRIES_END, guarded, renderEntriesStart, renderImport } from "../../format/layout.ts";
import { partSpecifier } from "../../format/part-files.ts";
import { renderRecord } from "../../format/records.ts";
import type { Encoded } from "../encode/encode.ts";
import type { Plan } from "../options/plan.ts";
import type { Draft } from "../write/draft.ts";
import type { Emitted, Part } from "../write/workspace.ts";
import { renderApi } from "./api.ts";
import { createPartWriter } from "./parts.ts";

/** Takes entries in path order, and writes them as they come. */
export interface Emitter {
  add(encoded: Encoded): void;
  finish(): Emitted;
}

export function createEmitter(plan: Plan, openDraft: (path: string) => Draft): Emitter {
  const { output } = plan;
  const module = openDraft(output.path);
  const header = renderHeader("module", renderSettings(plan.recipe, plan.rules.store));
  const start = renderEntriesStart(output, "Entries");
  const partWriter = plan.options.split ? createPartWriter(output, openDraft) : undefined;
  // A split module starts with its imports, so its entries, which hold no payloads, wait for those.
  const waiting: string[] = [];
  const paths: string[] = [];
  let needsInflater = false;
  if (!partWriter) module.write([header, start]);

  function renderEnd(bindings: string[]): string {
    const cast = output.typescript && bindings.length > 0 ? " as Entries[]" : "";
    // One a line, so that branches which each add a part can merge.
    const list = bindings.map((it) => `\n  ${it},`).join("") + (bindings.length > 0 ? "\n" : "");
    const call = `embed(entries, [${list}]${cast}${needsInflater ? ", inflateGzip" : ""})`;
    const templates = needsInflater ? ["embedded", "inflate"] : ["embedded"];
    return `${ENTRIES_END}\n${renderApi(plan, paths, templates, call)}`;
  }

  return {
    add({ asset: { kind, path }, entry, payload }) {
      if (kind === "file") paths.push(path);
      needsInflater ||= entry.gzipSize !== undefined;
      if (!partWriter) return module.write(renderRecord(path, entry, payload));
      waiting.push(...renderRecord(path, entry));
      if (payload) partWriter.add(path, entry, payload);
    },
    finish() {
      if (!partWriter) {
        module.write([renderEnd([])]);
        return { module, parts: [] };
      }
      const parts = partWriter.finish();
      const binding = (part: Part) => `part${part.name.replace("-", "_")}`;
      const end = renderEnd(parts.map(binding));
      const renderIndex = (nameOf: (part: Part) => string) => {
        const imports = parts.map((part) =>
          guarded(renderImport(binding(part), partSpecifier(output, nameOf(part)), output)),
        );
        return [header, ...imports, start, ...waiting, end];
      };
      module.write(renderIndex((part) => part.name));
      return { module, parts, renderIndex };
    },
  };
}
