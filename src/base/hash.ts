import crypto from "node:crypto";

export function sha256(bytes: Uint8Array): string {
  return crypto.hash("sha256", bytes);
}
