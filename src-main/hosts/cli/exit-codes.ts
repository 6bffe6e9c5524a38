/** How a command ends, for the script that ran it. */

export const exitCodes = {
  /** No answer: the input or the options cannot be used. */
  refused: 1,
  /** The answer was given in full, and it meets a condition that the user asked to fail on. */
  gateFailed: 3,
} as const

/** Prints each reason to standard error, and fails the command if there is one. The command runs on to its end. */
export function failGate(reasons: readonly string[]): void {
  for (const reason of reasons) console.error(`Failed: ${reason}`)
  if (reasons.length > 0) process.exitCode = exitCodes.gateFailed
}
