import { constants } from 'node:os'

/**
 * On Ctrl-C, SIGTERM or SIGHUP, runs `cleanUp` and exits with the shell's code for that signal. A second signal does not
 * cut the cleaning short.
 */
export function exitOnSignals(cleanUp: () => unknown): void {
  let stopping = false
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, async () => {
      if (stopping) return
      stopping = true
      try {
        await cleanUp()
      } finally {
        process.exit(128 + constants.signals[signal])
      }
    })
  }
}
