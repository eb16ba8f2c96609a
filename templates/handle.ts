import { fail } from "./errors.ts";
import { decodeText } from "./text.ts";
import { asFile, listStats, type TreeNode } from "./tree.ts";
import type { Bytes, FileHandle, Stats } from "./types.ts";

export function openHandle(opened: TreeNode, path: string): FileHandle {
  let closed = false;
  let position = 0;
  let content: Bytes | undefined;
  let listing: Stats[] | undefined;

  const node = (syscall: string) => (closed ? fail("EBADF", syscall, path) : opened);
  const file = () => asFile(node("read"), path);
  const text = () => decodeText(file().bytes()).replace(/^\ufeff/, "");
  const checkInteger = (least: number, value: number, syscall: string) =>
    Number.isSafeInteger(value) && value >= least ? value : fail("EINVAL", syscall, path);

  function readAt(into: Uint8Array, start: number): number {
    content ??= file().bytes();
    const chunk = content.subarray(checkInteger(0, start, "read"), start + into.length);
    into.set(chunk);
    return chunk.length;
  }

  return {
    stat: () => node("fstat").stat(path),
    readAt,
    read(into) {
      const count = readAt(into, position);
      position += count;
      return count;
    },
    seek(offset, whence = "start") {
      const target = node("lseek");
      if (target.children && (offset !== 0 || whence !== "start")) fail("EINVAL", "lseek", path);
      const end = content?.length ?? target.stat(path).size;
      position = checkInteger(0, { start: 0, current: position, end }[whence] + offset, "lseek");
      listing = undefined;
      return position;
    },
    readdir(count) {
      listing ??= listStats(node("scandir"), path);
      const limit = count === undefined ? listing.length : checkInteger(1, count, "scandir");
      const page = listing.slice(position, position + limit);
      position += page.length;
      return page;
    },
    gzipBytes: () => file().gzip(),
    bytes: () => file().bytes(),
    text,
    json: () => JSON.parse(text()),
    stream() {
      const bytes = file().bytes();
      let sent = 0;
      return new ReadableStream<Bytes>({
        pull(controller) {
          if (sent < bytes.length) controller.enqueue(bytes.slice(sent, sent + 65536));
          else controller.close();
          sent += 65536;
        },
      });
    },
    close() {
      closed = true;
      content = listing = undefined;
    },
  };
}
