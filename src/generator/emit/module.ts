import { renderHeader, renderSettings } from "../../format/header.ts";
import { ENTRIES_END, renderEntriesStart } from "../../format/layout.ts";
import { needsUnchecking } from "../../format/output.ts";
import { renderRecord } from "../../format/records.ts";
import type { Encoded } from "../encode/encode.ts";
import type { Plan } from "../options/plan.ts";
import type { Draft } from "../write/draft.ts";
import type { Emitted, Part } from "../write/workspace.ts";
import { renderApi } from "./api.ts";
import { lazyFields, loadsLazily, renderPartArguments, renderPartImports } from "./part-imports.ts";
import { createPartWriter } from "./parts.ts";

/** Takes entries in path order, and writes them as they come. */
export interface Emitter {
  add(encoded: Encoded): void;
  finish(): Emitted;
}

export function createEmitter(plan: Plan, openDraft: (path: string) => Draft): Emitter {
  const { output } = plan;
  const module = openDraft(output.path);
  const partWriter = plan.options.split ? createPartWriter(output, openDraft) : undefined;
  const isLazy = partWriter !== undefined && loadsLazily(output);
  const header = renderHeader("module", {
    format: isLazy ? 2 : 1,
    settings: renderSettings(plan.recipe, plan.rules.store),
    isUnchecked: needsUnchecking(output),
  });
  const start = renderEntriesStart(output, "Entries");
  // A split module starts with its imports, so its entries, which hold no payloads, wait for those.
  const waiting: string[] = [];
  const paths: string[] = [];
  let needsInflater = false;
  if (!partWriter) module.write([header, start]);

  function renderEnd(entriesAndParts: string): string {
    const call = `embed(${entriesAndParts}${needsInflater ? ", inflateGzip" : ""})`;
    const templates = [
      "embedded",
      ...(needsInflater ? ["inflate"] : []),
      ...(isLazy ? ["lazy-parts"] : []),
    ];
    return `${ENTRIES_END}\n${renderApi(plan, paths, templates, call)}`;
  }

  return {
    add({ asset: { kind, path }, entry, payload }) {
      if (kind === "file") paths.push(path);
      needsInflater ||= entry.gzipSize !== undefined;
      if (!partWriter) return module.write(renderRecord(path, entry, payload));
      const part = payload && partWriter.add(path, entry, payload);
      waiting.push(
        ...renderRecord(
          path,
          isLazy && payload && part ? { ...entry, ...lazyFields(part, payload) } : entry,
        ),
      );
    },
    finish() {
      if (!partWriter) {
        module.write([renderEnd("entries, []")]);
        return { module, parts: [] };
      }
      const parts = partWriter.finish();
      const renderIndex = (nameOf: (part: Part) => string) => [
        header,
        renderPartImports(output, parts, nameOf),
        start,
        ...waiting,
        renderEnd(renderPartArguments(output, parts, nameOf)),
      ];
      module.write(renderIndex((part) => part.name));
      return { module, parts, renderIndex };
    },
  };
}
