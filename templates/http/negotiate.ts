export type Coding = "br" | "gzip" | "identity";

/** The codings that an `Accept-Encoding` allows, best first (RFC 9110, 12.5.3). */
function acceptedCodings(header: string): Coding[] {
  const weights = new Map<string, number>();
  for (const item of header.toLowerCase().split(",")) {
    const [name = "", ...parameters] = item.split(";").map((part) => part.trim());
    const q = parameters.find((parameter) => /^q\s*=/.test(parameter))?.split("=")[1];
    weights.set(name === "x-gzip" ? "gzip" : name, Math.min(Number(q ?? 1) || 0, 1));
  }
  // Identity is allowed unless refused, but loses to any coding that the client named.
  const weight = (coding: Coding) =>
    weights.get(coding) ?? weights.get("*") ?? (coding === "identity" ? 0.0001 : 0);
  const byPreference: Coding[] = ["br", "gzip", "identity"];
  return byPreference.filter((it) => weight(it) > 0).sort((a, b) => weight(b) - weight(a));
}

/** Returns an `acceptedCodings` that remembers its last answer. The header has few distinct values. */
export function createCodingParser(): (header: string) => Coding[] {
  let lastHeader = "";
  let accepted = acceptedCodings(lastHeader);
  return (header) => {
    if (header !== lastHeader) accepted = acceptedCodings(header);
    lastHeader = header;
    return accepted;
  };
}
