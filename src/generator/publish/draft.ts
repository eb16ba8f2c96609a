import {
  closeSync,
  fchmodSync,
  mkdirSync,
  openSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { isInside, realLocation } from "../../base/disk-paths.ts";
import { systemCode, withPathError } from "../../base/errors.ts";
import { checkModuleSize } from "../../base/limits.ts";
import { removeIfEmpty, removeTemporary, temporaryPath } from "../../base/temporary.ts";
import { retryWhileLocked } from "../../base/waiting.ts";
import type { DraftFile } from "../../forms/form.ts";
import { Comparison, PIECE_BYTES } from "./comparison.ts";

const MOST_ATTEMPTS = 10;

/** `stage` keeps the new contents in a temporary file. `compare` writes nothing. */
export type DraftMode = "stage" | "compare";

/**
 * Text has a size limit, whose error ends with `sizeRemedy`, and `compare` forgives its line endings.
 * Binary contents are compared exactly.
 */
export type DraftKind = { sizeRemedy: string } | "binary";

/**
 * The next contents of a file, which stays as it is until `commit`. Nothing is written for as
 * long as the new contents equal the old, so an unchanged output costs no write at all.
 */
export class Draft implements DraftFile {
  readonly path: string;
  readonly isText: boolean;
  size = 0;
  /** Whether the new contents differ from the old file. It is final after `end`. */
  isChanged = false;
  staged: string | undefined;
  readonly #location: string;
  readonly #mode: DraftMode;
  readonly #kind: DraftKind;
  readonly #old: Comparison;
  #createdFolder: string | undefined;
  #fd: number | undefined;
  readonly #pending = Buffer.allocUnsafeSlow(PIECE_BYTES);
  #pendingBytes = 0;
  #hasEnded = false;

  constructor(path: string, mode: DraftMode, kind: DraftKind) {
    this.#kind = kind;
    this.isText = kind !== "binary";
    this.path = path;
    this.#location = realLocation(path);
    this.#mode = mode;
    this.#old = withPathError(
      "OUTPUT",
      path,
      () => new Comparison(this.#location, mode === "compare" && this.isText),
    );
  }

  write(pieces: Iterable<string | Uint8Array>): void {
    for (const piece of pieces) {
      this.size += piece.length;
      if (this.#kind !== "binary") checkModuleSize(this.path, this.size, this.#kind.sizeRemedy);
      if (typeof piece === "string") this.#buffer(piece);
      else {
        this.#flush();
        for (let at = 0; at < piece.length; at += PIECE_BYTES)
          this.#pass(piece.subarray(at, at + PIECE_BYTES), false);
      }
    }
  }

  #buffer(code: string): void {
    for (let at = 0; at < code.length; ) {
      const count = this.#pending.write(
        code.slice(at, at + PIECE_BYTES),
        this.#pendingBytes,
        "latin1",
      );
      at += count;
      this.#pendingBytes += count;
      if (this.#pendingBytes === PIECE_BYTES) this.#flush();
    }
  }

  #flush(): void {
    const piece = this.#pending.subarray(0, this.#pendingBytes);
    this.#pendingBytes = 0;
    this.#pass(piece, true);
  }

  #pass(piece: Uint8Array, isCode: boolean): void {
    withPathError("OUTPUT", this.path, () => {
      if (!this.isChanged && !this.#old.continuesWith(piece, isCode)) this.#diverge();
      if (this.#fd !== undefined) writeFileSync(this.#fd, piece);
    });
  }

  /** Whether the draft equalled the old file, and another run has since replaced the file. */
  isOvertaken(): boolean {
    return !this.isChanged && this.#old.isReplaced();
  }

  /** Another run removes a folder that it finds empty, which may happen between these two steps. */
  #createStaged(): number {
    const dir = dirname(this.#location);
    this.staged = temporaryPath(dir);
    for (let attempt = 1; ; attempt++) {
      try {
        const created = mkdirSync(dir, { recursive: true });
        this.#createdFolder ??= created;
        return openSync(this.staged, "wx");
      } catch (error) {
        if (systemCode(error) !== "ENOENT" || attempt === MOST_ATTEMPTS) throw error;
      }
    }
  }

  #diverge(): void {
    this.isChanged = true;
    if (this.#mode === "stage") {
      this.#fd = this.#createStaged();
      const replaced = statSync(this.#location, { throwIfNoEntry: false });
      if (replaced) fchmodSync(this.#fd, replaced.mode);
      for (const piece of this.#old.matched()) writeFileSync(this.#fd, piece);
    }
    this.#old.close();
  }

  #close(): void {
    const fd = this.#fd;
    this.#fd = undefined;
    this.#old.close();
    if (fd !== undefined) closeSync(fd);
  }

  end(): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    this.#flush();
    withPathError("OUTPUT", this.path, () => {
      if (!this.isChanged && !this.#old.isAtEnd()) this.#diverge();
      this.#close();
    });
  }

  commit(): void {
    this.end();
    const { staged } = this;
    if (staged)
      withPathError("OUTPUT", this.path, () =>
        retryWhileLocked(() => renameSync(staged, this.#location)),
      );
  }

  /** Always call this last. It undoes whatever was not committed. */
  dispose(): void {
    if (this.staged) removeTemporary(this.staged);
    this.#close();
  }

  /** Removes the folders that were made for this draft, if nothing came to stay in them. */
  removeEmptyFolders(): void {
    let dir = dirname(this.#location);
    while (isInside(this.#createdFolder, dir) && removeIfEmpty(dir)) dir = dirname(dir);
  }
}
