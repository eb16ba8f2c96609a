// The dev form: a module with the usual exports, which reads its inputs from disk on each call.

import { createRequire } from "node:module";
import path from "node:path";
import { tryOrUndefined } from "../../../templates/host.ts";
import { absolutePath, realLocation } from "../../base/disk-paths.ts";
import { quote } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import { literal } from "../../format/escape.ts";
import { renderHeader } from "../../format/header.ts";
import { compilesToCommonJs, packageDirOf } from "../../format/module-system.ts";
import { needsTsNocheck, type Output } from "../../format/output.ts";
import { withPrettierIgnore } from "../../format/statements.ts";
import type { DevSettings } from "../../fs/live.ts";
import { repositoryOf } from "../../select/repositories.ts";
import { featurePieces, renderApi, writeDeclarations } from "../api.ts";
import { type FileAsset, isFileAsset } from "../asset.ts";
import type { Form, RequestedOptions, Target, WriteContext, Written } from "../form.ts";

/** Stands where `import.meta.url` cannot. Node and Deno can still run the source, as an ES module. */
const COMPILED_LOCATION = 'typeof __filename === "string" ? __filename : new Error()';

function pathInPackage({ path: file }: Output): string | undefined {
  const location = realLocation(file);
  const dir = packageDirOf(location);
  return dir && path.relative(dir, location).replaceAll(path.sep, "/");
}

function devSettings({ target, sources }: WriteContext, location: string): DevSettings {
  const { output, rules } = target;
  const home = path.dirname(realLocation(output.path));
  const relative = (to: string) => {
    // The last name stays unresolved, so that an input that is a link can be pointed elsewhere.
    const { dir, base } = path.parse(absolutePath(to));
    return path.relative(home, path.join(realLocation(dir), base)).replaceAll(path.sep, "/") || ".";
  };
  // webpack replaces `import.meta.url` with the place of the source, but leaves `__filename` alone.
  const source = location === COMPILED_LOCATION && pathInPackage(output);
  return {
    inputs: sources.flatMap(({ locator, at }) =>
      locator.dir ? [{ ...locator, dir: relative(locator.dir), at }] : [],
    ),
    rules: {
      ...rules,
      own: rules.own.map(relative),
      ...(rules.gitignoreTop && {
        gitignoreTop: relative(repositoryOf(rules.gitignoreTop) ?? rules.gitignoreTop),
      }),
    },
    compress: target.recipe.compressor !== "none",
    ...(target.options.allowEmpty && { allowEmpty: true }),
    ...(source && { source }),
  };
}

/** An expression for the module's own location. tsc refuses `import.meta` in CommonJS. */
async function renderOwnLocation({ path: file, extension, commonjs }: Output): Promise<string> {
  if (commonjs) return "__filename";
  if (extension !== ".ts" || !(await compilesToCommonJs(realLocation(file))))
    return "import.meta.url";
  return COMPILED_LOCATION;
}

/** A dev module has no sidecar, so its `openSidecar` does nothing. */
function renderNoSidecar({ options, output }: Target): string[] {
  const type = output.typescript ? ": { open(source?: SidecarSource): void }" : "";
  return options.sidecar ? [`const sidecar${type} = { open() {} };`] : [];
}

function renderModule(context: WriteContext, location: string): string[] {
  const { output } = context.target;
  const prelude =
    output.extension === ".cjs"
      ? ['const { fromDevModule } = require("embed-assets/fs");']
      : ['import { fromDevModule } from "embed-assets/fs";'];
  if (output.typescript && location.includes("__filename"))
    prelude.push("declare const __filename: string;");
  return [
    renderHeader("dev", {
      pieces: featurePieces(context.target),
      tsNocheck: needsTsNocheck(output),
    }),
    ...prelude.map(withPrettierIgnore),
    renderApi(
      context,
      { templates: [], statements: renderNoSidecar(context.target) },
      `fromDevModule(${location}, ${literal(devSettings(context, location))})`,
    ),
  ];
}

function warnUnlessInstalled(output: Output): string[] {
  if (tryOrUndefined(() => createRequire(realLocation(output.path)).resolve("embed-assets/fs")))
    return [];
  return [
    `${quote(output.path)} imports "embed-assets", which does not resolve from there. Install it as a dev dependency.`,
  ];
}

async function write(context: WriteContext): Promise<Written> {
  const { output } = context.target;
  writeDeclarations(context);
  const module = context.open(output.path);
  module.write(renderModule(context, await renderOwnLocation(output)));
  const sizeOf = (file: FileAsset) =>
    context.target.rules.eol ? file.read().length : file.stats.size;
  const placements = context.assets
    .filter(isFileAsset)
    .map((asset) => ({ asset, entry: { size: sizeOf(asset) }, storedSize: 0, reused: false }));
  return { module, placements, warnings: warnUnlessInstalled(output) };
}

function optionConflict({
  options,
  hasFileSystemInput,
  hasHooks,
}: RequestedOptions): string | undefined {
  if (options.out === "-")
    return `${option("dev", true)} finds inputs relative to its file, so it cannot go with ${option("out", "-")}`;
  if (hasFileSystemInput)
    return `${option("dev", true)} reads from disk, so it cannot go with a filesystem as input`;
  if (hasHooks)
    return `${option("dev", true)} reads files as they are, so it cannot go with transform or rename`;
  return undefined;
}

export const devForm: Form = {
  isRequested: ({ dev }) => dev === true,
  optionConflict,
  settings: () => option("dev", true),
  storage: "none",
  sizeRemedy: `Embed less with ${option("exclude")}.`,
  write,
};
