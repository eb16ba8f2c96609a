import { splitPath } from "../../../templates/paths.ts";
import { unsharedBytes } from "../../../templates/unshared-bytes.ts";
import { copyContent, isContent } from "../../base/content.ts";
import { EmbedAssetsError, messageOf, printable, quote } from "../../base/errors.ts";
import { sha256 } from "../../base/hash.ts";
import { createLimitCounter } from "../../base/limits.ts";
import { StalledError, unlessStalled } from "../../base/waiting.ts";
import type { Asset, FileAsset } from "../../forms/asset.ts";
import type { Hook, HookFile, Options } from "../options/types.ts";
import { mergeAssets } from "./assets.ts";

/**
 * Calls a user's hook on one file. For a result that is not valid, `check` returns the words for
 * the expected type, which go into the error.
 */
async function callHook<Result>(
  name: string,
  hook: Hook<Result> | undefined,
  asset: FileAsset,
  check: (result: unknown) => string | undefined,
): Promise<Result | undefined> {
  if (!hook) return undefined;
  const bytes = unsharedBytes(asset.read());
  const file: HookFile = {
    path: asset.path,
    source: asset.origin,
    bytes,
    text: () => new TextDecoder("utf-8", { fatal: true }).decode(bytes),
    get sha256() {
      return sha256(bytes);
    },
  };
  try {
    const result = (await unlessStalled(hook(file))) as Result | undefined;
    const expected = result === undefined ? undefined : check(result);
    if (expected) throw new TypeError(`it must return ${expected} or undefined`);
    return result;
  } catch (cause) {
    const message = `${name} failed on ${quote(asset.origin)}: ${printable(messageOf(cause))}`;
    throw new EmbedAssetsError("HOOK", message, { path: asset.origin, cause });
  }
}

export function isStalledHook(error: unknown): boolean {
  return (
    error instanceof EmbedAssetsError &&
    error.code === "HOOK" &&
    error.cause instanceof StalledError
  );
}

function checkContent(result: unknown): string | undefined {
  return isContent(result) ? undefined : "text, bytes";
}

function checkPath(result: unknown): string | undefined {
  const isPath =
    typeof result === "string" &&
    !/\0|\p{Cs}|(^|\/)\.\.(\/|$)|\/$/u.test(result) &&
    splitPath(result).length > 0;
  return isPath ? undefined : 'a file path with no ".."';
}

/** The asset with its contents in memory. */
export function withContent(asset: FileAsset, content: string | Uint8Array): FileAsset {
  const bytes = copyContent(content);
  return { ...asset, stats: { ...asset.stats, size: bytes.length }, read: () => bytes.slice() };
}

/** Calls each hook once a file, in path order. What `transform` returns stays in memory. */
export async function applyHooks(assets: Asset[], options: Options): Promise<Asset[]> {
  if (!options.transform && !options.rename) return assets;
  const countEntry = createLimitCounter();
  const results: Asset[] = [];
  for (const asset of assets) {
    if (asset.kind === "directory") {
      results.push(asset);
      continue;
    }
    const content = await callHook("transform", options.transform, asset, checkContent);
    const file = content === undefined ? asset : withContent(asset, content);
    const names = splitPath(
      (await callHook("rename", options.rename, file, checkPath)) ?? file.path,
    );
    countEntry(file.origin, names.length - 1, file.stats.size);
    // Without `realPath`, two files renamed to one path clash even if both link to one target.
    results.push({ ...file, path: `/${names.join("/")}`, realPath: undefined });
  }
  return mergeAssets(results);
}
