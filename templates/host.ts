/** What `action` returns, unless it throws. A host's API may be absent, or be there and throw. */
export function tryOrUndefined<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
