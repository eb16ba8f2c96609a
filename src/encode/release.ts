let closedPort: { postMessage(value: null, transfer: ArrayBuffer[]): void } | undefined;

/**
 * Frees an array's buffer now and leaves the array empty. The collector would wait for tens of
 * megabytes, and touching fresh pages for each file costs more than hashing and inflating it.
 */
export function release(bytes: Uint8Array<ArrayBuffer>): void {
  if (bytes.length < 2 ** 15) return;
  if (!closedPort) {
    // Node 20 has no ArrayBuffer.prototype.transfer, but a message to nowhere is dropped at once.
    const { port1 } = new MessageChannel();
    port1.close();
    closedPort = port1;
    // Having freed one block this large, glibc keeps smaller ones for reuse. It is never touched.
    closedPort.postMessage(null, [new ArrayBuffer(24 * 2 ** 20)]);
  }
  closedPort.postMessage(null, [bytes.buffer]);
}
