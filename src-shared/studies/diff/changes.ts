/** When a change counts, and how it is worded. */
import { formatNumber, formatPercent, formatValue } from '../../units'
import type { ChangeKey, DiffAnswer, Difference, Interval, Ratio } from './schema'

/** A smaller change is never named as a cause: two recordings of one server differ by a few percent. */
export const minChange = 0.05

export function ratioOf({ change, intervals }: Pick<DiffAnswer, 'change' | 'intervals'>, key: ChangeKey): Ratio | null {
  const ratio = change[key]
  return ratio === null ? null : { ratio, interval: intervals[key] }
}

/** Whether a change is at least `size`, and its whole interval beyond half of that, on the scale of logarithms. */
export function isClear(change: Ratio | null, size = minChange): change is Ratio {
  if (!change?.interval) return false
  const [low, high] = change.interval.map(Math.log)
  const needed = Math.log1p(size)
  return Math.abs(Math.log(change.ratio)) >= needed && Math.max(low, -high) > needed / 2
}

/** The same for a share. */
export const isClearShift = ({ difference, interval: [low, high] }: Difference): boolean =>
  Math.abs(difference) >= minChange && Math.max(low, -high) > minChange / 2

export const changeText = (ratio: number): string => formatValue(ratio - 1, 'signed-percent')

export const intervalText = (interval: Interval | null): string =>
  interval ? interval.map(changeText).join(' to ') : '–'

/** Such as "rose 20%" or "rose 3.1-fold". */
export const movedText = (ratio: number): string =>
  ratio >= 3
    ? `rose ${formatNumber(ratio, 2)}-fold`
    : `${ratio > 1 ? 'rose' : 'fell'} ${formatPercent(Math.round(1000 * Math.abs(ratio - 1)) / 1000)}`

/** A difference of shares, such as "+1.5 points". */
export const pointsText = (difference: number): string =>
  `${difference > 0 ? '+' : ''}${formatNumber(100 * difference + 0, 2)} points`
