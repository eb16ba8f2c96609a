import { decodeBase64 } from "./base64.ts";
import { crc32 } from "./crc32.ts";
import { fail } from "./errors.ts";
import { gunzip, type Inflater } from "./gunzip.ts";
import { tryOrUndefined } from "./host.ts";
import { sha256InHex } from "./sha256.ts";
import { type Attributes, createStats, createTree, type FileNode, type Tree } from "./tree.ts";
import type { Bytes, Stats } from "./types.ts";

/** What a block says about the files that lie in it, one after the other. */
export interface BlockListing {
  files: [path: string, size: number, attributesIndex: number][];
  attributes: Omit<Attributes, "size">[];
}

/** Small files that are compressed together. */
export interface Block extends BlockListing {
  check: number;
  gzipSize?: number;
  /** Base64: of the gzip stream when there is a `gzipSize`, otherwise of the files. */
  data(): string;
}

export function blockSize({ files }: BlockListing): number {
  return files.reduce((sum, file) => sum + file[1], 0);
}

/** Ties a listing to the CRC-32 of the block's bytes, so that no edit or merge can mix up files. */
export function blockCheck({ files, attributes }: BlockListing, crc: number): number {
  const listing = JSON.stringify([files, attributes]);
  let check = crc;
  for (let i = 0; i < listing.length; i++)
    check = Math.imul(check ^ listing.charCodeAt(i), 16777619);
  return check >>> 0;
}

/** The bytes of all the files of a block, or nothing if they are not the listed ones. */
function unpackBlock(block: Block, inflate?: Inflater): Bytes | undefined {
  const size = blockSize(block);
  const data = decodeBase64(block.data());
  const bytes = block.gzipSize ? gunzip(data, size, inflate) : data;
  // A gzip stream ends in its CRC-32, which inflating has verified.
  const crc = block.gzipSize
    ? new DataView(data.buffer, data.byteOffset).getInt32(data.length - 8, true)
    : crc32(data);
  return bytes?.length === size && blockCheck(block, crc) === block.check ? bytes : undefined;
}

/** Returns an `unpackBlock` that keeps the 4 MiB that were last asked for. */
function createBlockCache(inflate?: Inflater): (block: Block) => Bytes | undefined {
  const cache = new Map<Block, Bytes>();
  let cachedBytes = 0;
  let newest: Block | undefined;
  return (block) => {
    if (block === newest) return cache.get(block);
    const bytes = cache.get(block) ?? tryOrUndefined(() => unpackBlock(block, inflate));
    if (!bytes) return undefined;
    if (!cache.delete(block)) cachedBytes += bytes.length;
    cache.set(block, bytes);
    newest = block;
    for (const oldest of cache.keys()) {
      if (cachedBytes <= 4 * 2 ** 20) break;
      cachedBytes -= blockSize(oldest);
      cache.delete(oldest);
    }
    return bytes;
  };
}

let hostCrypto: { hash(algorithm: string, bytes: Bytes): string } | undefined;

/** The host's own hash, which is several times as fast where there is one. */
function nativeSha256(bytes: Bytes): string | undefined {
  return tryOrUndefined(() => {
    hostCrypto ??= Object(globalThis).process?.getBuiltinModule?.("node:crypto");
    return hostCrypto?.hash("sha256", bytes);
  });
}

/** A file in a block. Its methods are shared, since a module may have very many. */
interface BlockFile extends FileNode {
  block: Block;
  start: number;
  listed: Block["files"][0];
  hash?: string;
}

/** The tree of the files in `blocks`. A file's hash is worked out when it is first asked for. */
export function treeOfBlocks(blocks: Block[], inflate?: Inflater): Tree {
  const unpack = createBlockCache(inflate);
  const noStream = (): undefined => undefined;

  function view({ block, start, listed }: BlockFile): Bytes {
    const all = unpack(block) ?? fail("EIO", "read", listed[0], "block damaged, regenerate");
    return new Uint8Array(all.buffer, all.byteOffset + start, listed[1]);
  }

  function bytes(this: BlockFile): Bytes {
    return view(this).slice();
  }

  function stat(this: BlockFile, path: string): Stats {
    const [, size, index] = this.listed;
    const get = () => {
      this.hash ??= nativeSha256(view(this)) ?? sha256InHex(view(this));
      return this.hash;
    };
    const stats = createStats(path, true, { size, ...this.block.attributes[index] });
    return Object.defineProperty(stats, "sha256", { get });
  }

  const tree = createTree();
  for (const block of blocks) {
    let start = 0;
    for (const listed of block.files) {
      const file: BlockFile = {
        block,
        start,
        listed,
        stat,
        bytes,
        gzip: noStream,
        brotli: noStream,
      };
      tree.add(listed[0], file, block.attributes[listed[2]]?.mtime);
      start += listed[1];
    }
  }
  return tree;
}
