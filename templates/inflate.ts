import { crc32 } from "./crc32.ts";
import type { Bytes } from "./types.ts";

function expectIntact(condition: boolean): void {
  if (!condition) throw new Error("damaged gzip stream");
}

/** The next 25 bits or more. Past the end of the input it throws, which ends every loop. */
function peekBits(input: DataView, bit: number): number {
  return input.getInt32(bit >>> 3, true) >> (bit & 7);
}

/** Maps upcoming bits to `symbol << 4 | code length`, or to 0 where no code starts so. */
function huffmanTable(lengths: Uint8Array): Uint16Array {
  const longest = lengths.reduce((a, b) => Math.max(a, b), 1);
  const table = new Uint16Array(1 << longest);
  let code = 0;
  for (let length = 1; length <= longest; length++) {
    const span = 1 << (length - 1);
    table.copyWithin(span, 0, span);
    for (let symbol = 0; symbol < lengths.length; symbol++) {
      if (lengths[symbol] !== length) continue;
      table[code] = (symbol << 4) | length;
      // Codes arrive reversed, so count with the carry running downwards.
      let carry = span;
      for (; code & carry; carry >>= 1) code ^= carry;
      code |= carry;
    }
  }
  return table;
}

/** Inflates a gzip stream (RFC 1951, 1952) of exactly `size` bytes with no optional headers. */
export function inflateGzip(gzip: Uint8Array, size: number): Bytes {
  const input = new DataView(gzip.buffer, gzip.byteOffset, gzip.length);
  const output = new Uint8Array(size);
  let position = 80;
  let written = 0;

  function take(count: number): number {
    position += count;
    return peekBits(input, position - count) & ((1 << count) - 1);
  }

  function copyStored(): void {
    position += -position & 7;
    const length = take(16);
    expectIntact((length ^ take(16)) === 0xffff && written + length <= size);
    output.set(gzip.subarray(position / 8, position / 8 + length), written);
    position += length * 8;
    written += length;
  }

  function readCodeLengths(): [literals: Uint8Array, distances: Uint8Array] {
    const literals = take(5) + 257;
    const lengths = new Uint8Array(literals + take(5) + 1);
    const order = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
    const metaLengths = new Uint8Array(19);
    for (const symbol of order.slice(0, take(4) + 4)) metaLengths[symbol] = take(3);
    const table = huffmanTable(metaLengths);
    for (let at = 0; at < lengths.length; ) {
      const entry = table[peekBits(input, position) & (table.length - 1)]!;
      const symbol = entry >> 4;
      position += entry & 15;
      const run = symbol < 16 ? 1 : symbol < 18 ? 3 + take(symbol - 14) : 11 + take(7);
      const length = symbol < 16 ? symbol : symbol === 16 ? lengths[at - 1] : 0;
      expectIntact(entry !== 0 && length !== undefined && at + run <= lengths.length);
      for (const end = at + run; at < end; at++) lengths[at] = length!;
    }
    return [lengths.subarray(0, literals), lengths.subarray(literals)];
  }

  function decodeBlock(literalLengths: Uint8Array, distanceLengths: Uint8Array): void {
    const literals = huffmanTable(literalLengths);
    const distances = huffmanTable(distanceLengths);
    let bit = position;
    let at = written;
    for (;;) {
      const literal = literals[peekBits(input, bit) & (literals.length - 1)]!;
      const symbol = literal >> 4;
      bit += literal & 15;
      expectIntact(literal !== 0 && symbol < 286 && at <= size);
      if (symbol === 256) break;
      if (symbol < 256) {
        output[at++] = symbol;
        continue;
      }
      let length = symbol === 285 ? 258 : symbol - 254;
      if (symbol > 264 && symbol < 285) {
        const extra = (symbol - 261) >> 2;
        length = 3 + ((4 + ((symbol - 261) & 3)) << extra);
        length += peekBits(input, bit) & ((1 << extra) - 1);
        bit += extra;
      }
      const entry = distances[peekBits(input, bit) & (distances.length - 1)]!;
      const code = entry >> 4;
      const extra = code < 4 ? 0 : (code >> 1) - 1;
      bit += entry & 15;
      const base = code < 4 ? code : (2 + (code & 1)) << extra;
      const distance = 1 + base + (peekBits(input, bit) & ((1 << extra) - 1));
      bit += extra;
      expectIntact(entry !== 0 && code < 30 && distance <= at);
      for (const end = at + length; at < end; at++) output[at] = output[at - distance]!;
    }
    position = bit;
    written = at;
  }

  try {
    expectIntact(input.getUint32(0) === 0x1f8b0800);
    for (let last = 0; !last; ) {
      last = take(1);
      const kind = take(2);
      expectIntact(kind !== 3);
      if (kind === 0) copyStored();
      else if (kind === 2) decodeBlock(...readCodeLengths());
      else {
        const fixed = new Uint8Array(288).fill(8).fill(9, 144, 256).fill(7, 256, 280);
        decodeBlock(fixed, new Uint8Array(32).fill(5));
      }
    }
    const trailer = Math.ceil(position / 8);
    expectIntact(written === size && input.getUint32(trailer + 4, true) === size);
    expectIntact(input.getInt32(trailer, true) === crc32(output));
  } catch (error) {
    throw error instanceof RangeError ? new Error("truncated gzip stream") : error;
  }
  return output;
}
