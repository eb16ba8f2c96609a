// Runs inside each runtime. It hashes what the module returns, by every way of reading.
export async function probe(assets) {
  const hex = async (bytes) =>
    [...new Uint8Array(await crypto.subtle.digest("SHA-256", bytes))]
      .map((byte) => byte.toString(16).padStart(2, "0"))
      .join("");
  const hashes = {};
  for (const path of assets.glob("**/*.*")) {
    const streamed = await new Response(assets.open(path).stream()).arrayBuffer();
    hashes[path] = [
      await hex(assets.readFile(path.normalize("NFD"))),
      await hex(streamed),
      assets.stat(path).sha256,
    ];
  }
  return hashes;
}
