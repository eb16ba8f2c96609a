const isoDate = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/i;
const endOfYear9999 = 253_402_300_800_000;

/** Reads an ISO date or Unix seconds as milliseconds. A time with no zone is UTC everywhere. */
export function parseTime(value: unknown): number | undefined {
  const time = value instanceof Date ? value.getTime() : fromText(value);
  return time >= 0 && time < endOfYear9999 ? time : undefined;
}

function fromText(value: unknown): number {
  if (typeof value !== "string" && typeof value !== "number") return Number.NaN;
  if (/^\d+(\.\d+)?$/.test(`${value}`)) return Math.round(Number(value) * 1000);
  const [, day = "", clock = "00:00", zone = "Z"] = isoDate.exec(`${value}`) ?? [];
  // Date.parse would roll 30 February over into March.
  if (!day || !new Date(day).toJSON()?.startsWith(day)) return Number.NaN;
  return Date.parse(`${day}T${clock}${zone.toUpperCase().replace(/(\d\d)(\d\d)/, "$1:$2")}`);
}
