/** A surge's changes in words. */
import { formatNumber, formatSeconds, formatValue } from '../../units'
import type { Change } from './schema'

const verbs: Record<number, string> = { 0: 'stops', 0.5: 'halves', 2: 'doubles', 3: 'triples' }

export function whatChanges(change: Change): string {
  switch (change.kind) {
    case 'times':
      return `traffic ${verbs[change.factor] ?? `is multiplied by ${formatNumber(change.factor)}`}`
    case 'rate':
      return `traffic runs at ${formatValue(change.rate, 'rate')}`
    case 'copy':
      return 'a second source like the first is on'
    case 'on-off':
      return `a source with bursts of ${formatValue(change.peakRate, 'rate')} is on`
    case 'model':
      return "a fitted model's traffic is added"
  }
}

export const changePhrase = (change: Change): string =>
  `${whatChanges(change)} ${change.duration === null ? `from ${formatSeconds(change.from)} on` : `for ${formatSeconds(change.duration)}`}`
