/** Four tables of 256: table `n` is for a byte that `n` more follow, so a step takes four bytes. */
function createCrcTable(): Int32Array {
  const table = new Int32Array(1024);
  for (let i = 0; i < 256; i++) {
    let value = i;
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (0xedb88320 & -(value & 1));
    table[i] = value;
  }
  for (let i = 0; i < 768; i++) table[i + 256] = (table[i]! >>> 8) ^ table[table[i]! & 255]!;
  return table;
}

let crcTable: Int32Array | undefined;

/** The CRC-32 of `bytes`, as a signed number. */
export function crc32(bytes: Uint8Array): number {
  crcTable ??= createCrcTable();
  const table = crcTable;
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  let crc = -1;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    crc ^= view.getInt32(at, true);
    const low = table[768 + (crc & 255)]! ^ table[512 + ((crc >> 8) & 255)]!;
    crc = low ^ table[256 + ((crc >> 16) & 255)]! ^ table[crc >>> 24]!;
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]!) & 255]!;
  return ~crc;
}
