import type { Analysis } from './schema'

/** A partial analysis as it is saved on cancelling: the unfinished models are left out. Null if none had finished. */
export function cancelledAnalysis(partial: Analysis): Analysis | null {
  if (partial.models.length === 0) return null
  const reason = 'The analysis was cancelled first; run it again to compare every model.'
  return {
    ...partial,
    pending: [],
    failures: [...partial.failures, ...partial.pending.map((name) => ({ name, reason }))],
  }
}
