// An option is a flag on the command line, and a key in a config file or a call. A message marks
// each option that it names, and gets the flag or the key once it is known which of them the user wrote:
//
//     `pass ${option("force", true)}`   becomes   pass --force   or   pass `force: true`
//
// A mark is set off by NUL characters, which `quote` and `printable` keep out of users' text.

const marks = /\0(\w+)\0([^\0]*)\0([^\0]*)\0/g;

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
}

function usualFlag(key: string, value: boolean | string | undefined): string {
  if (value === false) return flagOf(key).replace("--", "--no-");
  return typeof value === "string" ? `${flagOf(key)} ${value}` : flagOf(key);
}

/** Marks an option in a message, with the value that it is given, if the message names one. */
export function option(
  key: string,
  value?: boolean | string,
  asFlag: string = usualFlag(key, value),
): string {
  const asKey = value === undefined ? key : `${key}: ${JSON.stringify(value)}`;
  return `\0${key}\0${asFlag}\0\`${asKey}\`\0`;
}

/** Replaces each marked option with its key where `isConfigKey` says so, and otherwise with its flag. */
export function insertOptionNames(
  message: string,
  isConfigKey: (key: string) => boolean = () => true,
): string {
  return message.replace(marks, (_, key, asFlag, asKey) => (isConfigKey(key) ? asKey : asFlag));
}
