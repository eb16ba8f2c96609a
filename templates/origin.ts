/** The URL or path of the file in which `error` was made. */
export function originOf(error: Error): string | undefined {
  return /(file:|[a-z]:[\\/]|\/).*?(?=:\d+:\d+)/i.exec(error.stack ?? "")?.[0];
}
