let closedPort: { postMessage(value: null, transfer: ArrayBuffer[]): void } | undefined;

/**
 * Frees an array's buffer now and leaves the array empty. The garbage collector would let tens of
 * megabytes pile up first. This saves 15 to 30% of peak memory on later runs and with libdeflate.
 */
export function release(bytes: Uint8Array<ArrayBuffer>): void {
  if (bytes.length < 2 ** 15) return;
  if (!closedPort) {
    // Node 20 has no ArrayBuffer.prototype.transfer, but a message to nowhere is dropped at once.
    const { port1 } = new MessageChannel();
    port1.close();
    closedPort = port1;
  }
  closedPort.postMessage(null, [bytes.buffer]);
}
