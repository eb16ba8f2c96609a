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
import { attempt } from "../../base/errors.ts";
import { checkModuleSize } from "../../base/limits.ts";
import { removeIfEmpty, removeTemporary, temporaryPath } from "../../base/temporary.ts";
import { Comparison, PIECE_BYTES } from "./comparison.ts";

/** `stage` keeps the new text in a temporary file. `compare` writes nothing, and takes CRLF for LF. */
export type DraftMode = "stage" | "compare";

/**
 * The next contents of a file, which stays as it is until `commit`. Nothing is written for as
 * long as the new text equals the old, so an unchanged output costs no write at all.
 */
export class Draft {
  readonly path: string;
  size = 0;
  /** Final after `end`. */
  isChanged = false;
  /** The temporary file, once there is one. */
  staged: string | undefined;
  readonly #location: string;
  readonly #mode: DraftMode;
  readonly #old: Comparison;
  #createdFolder: string | undefined;
  #fd: number | undefined;
  readonly #pending = Buffer.allocUnsafeSlow(PIECE_BYTES);
  #pendingBytes = 0;
  #hasEnded = false;

  constructor(path: string, mode: DraftMode) {
    this.path = path;
    this.#location = realLocation(path);
    this.#mode = mode;
    this.#old = attempt("OUTPUT", path, () => new Comparison(this.#location, mode === "compare"));
  }

  /** Takes ASCII. */
  write(pieces: Iterable<string>): void {
    for (const piece of pieces) {
      this.size += piece.length;
      checkModuleSize(this.path, this.size);
      for (let at = 0; at < piece.length; ) {
        const count = this.#pending.write(
          piece.slice(at, at + PIECE_BYTES),
          this.#pendingBytes,
          "latin1",
        );
        at += count;
        this.#pendingBytes += count;
        if (this.#pendingBytes === PIECE_BYTES) this.#flush();
      }
    }
  }

  #flush(): void {
    const piece = this.#pending.subarray(0, this.#pendingBytes);
    this.#pendingBytes = 0;
    attempt("OUTPUT", this.path, () => {
      if (!this.isChanged && !this.#old.continuesWith(piece)) this.#diverge();
      if (this.#fd !== undefined) writeFileSync(this.#fd, piece);
    });
  }

  #diverge(): void {
    this.isChanged = true;
    if (this.#mode === "stage") {
      this.#createdFolder = mkdirSync(dirname(this.#location), { recursive: true });
      this.staged = temporaryPath(dirname(this.#location));
      this.#fd = openSync(this.staged, "wx");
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
    attempt("OUTPUT", this.path, () => {
      if (!this.isChanged && !this.#old.isAtEnd()) this.#diverge();
      this.#close();
    });
  }

  commit(): void {
    this.end();
    const { staged } = this;
    if (staged) attempt("OUTPUT", this.path, () => renameSync(staged, this.#location));
  }

  /** Always call this last. It undoes whatever was not committed. */
  dispose(): void {
    if (this.staged) removeTemporary(this.staged);
    this.#close();
  }

  /** Removes the folders that were made for it, if nothing came to stay in them. */
  removeEmptyFolders(): void {
    let dir = dirname(this.#location);
    while (isInside(this.#createdFolder, dir) && removeIfEmpty(dir)) dir = dirname(dir);
  }
}
