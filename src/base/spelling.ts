// Messages are written with flags. This rewrites them for those who pass keys instead.
import { EmbedAssetsError } from "./errors.ts";

const switches =
  "allow-empty|brotli|check|dev|dot|dry-run|empty-dirs|force|http|json|no-compress|no-path-exports|node|plain|split|watch";
const withValues =
  "compressor|exclude|include|level|max-size|mode|mount|mtime|name|out|prefix|store|symlinks";
/** Text in quotes, which is the user's and stays, or a flag with the value that it is given. */
const flagInMessage = new RegExp(
  String.raw`"[^"\n]*"|(?<![\w-])(?:--(${switches})|--(${withValues})(?: (skip|follow|error|preserve|fixed|libdeflate|-)(?![\w-]))?|(-o))(?![\w-])`,
  "g",
);

function keyOf(flag: string): string {
  return flag.replace(/^-*(no-)?/, "").replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
}

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
}

/** Spells each flag as its key, if `isKey` says that this caller does. */
export function withKeys(message: string, isKey: (key: string) => boolean = () => true): string {
  return message.replace(
    flagInMessage,
    (whole, on?: string, name?: string, value?: string, out?: string) => {
      const key = out ? "out" : keyOf(on ?? name ?? "");
      if (!key || !isKey(key)) return whole;
      if (on) return `\`${key}: ${!on.startsWith("no-")}\``;
      return value ? `\`${key}: "${value}"\`` : `\`${key}\``;
    },
  );
}

/** The same error, with its message in keys. What a hook said is left as it is. */
export function errorWithKeys(error: unknown, isKey?: (key: string) => boolean): unknown {
  if (!(error instanceof EmbedAssetsError) || error.code === "HOOK") return error;
  const message = withKeys(error.message, isKey);
  const stack = error.stack?.replace(error.message, () => message);
  return Object.assign(error, { message, stack });
}

/** Runs `action` for a caller who passes keys, and spells what it throws that way. */
export function inKeys<T>(action: () => T, isKey?: (key: string) => boolean): T {
  try {
    return action();
  } catch (error) {
    throw errorWithKeys(error, isKey);
  }
}
