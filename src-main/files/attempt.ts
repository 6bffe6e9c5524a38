/** Gives undefined if `work` throws. For failures that are no reason to stop, such as an unreadable preference. */
export function attempt<Value>(work: () => Value): Value | undefined {
  try {
    return work()
  } catch {
    return undefined
  }
}
