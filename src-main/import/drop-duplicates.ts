/** Takes the requests that were given twice out of a builder, with a warning. */
import { formatCount } from '@shared/units'
import type { Builder } from './builder'
import { findDuplicates } from './duplicates'

/** The sum of a column over the marked rows. `scale` undoes the rounding of values that were stored in 32 bits. */
function totalOver(marks: Uint8Array, values: ArrayLike<number> | null, scale = 0): { total: number; count: number } {
  const sum = { total: 0, count: 0 }
  for (let row = 0; values && row < marks.length; row++) {
    if (!marks[row] || !(values[row] >= 0)) continue
    sum.total += scale ? Math.round(values[row] * scale) / scale : values[row]
    sum.count++
  }
  return sum
}

export function dropDuplicates(builder: Builder): void {
  const { length, parts, tally, settings } = builder
  const times = builder.times.view(length)
  if (!times || settings.keepDuplicates) return
  const [sizes, durations] = [builder.sizes.view(length), builder.durations.view(length)]
  const marks = findDuplicates({
    times,
    areTimestamps: parts[0].layout.times !== 'gaps',
    others: builder
      .columns()
      .flatMap((column) => column.view(length) ?? [])
      .filter((values) => values.buffer !== times.buffer),
    files: parts.map(({ from, node }) => ({ from, node: settings.nodes ? node : 0 })),
  })
  if (!marks) return
  const timed = totalOver(marks, durations, builder.durationScale)
  tally.duration -= timed.total
  if (parts.every(({ layout }) => layout.totalsRunTimes))
    tally.duration += totalOver(marks, builder.waits.view(length), builder.durationScale).total
  tally.timed -= timed.count
  tally.bytes -= totalOver(marks, sizes).total
  for (const measure of builder.measures.values()) measure.total -= totalOver(marks, measure.values.view(length)).total
  const { name } = parts.findLast(({ from }) => from <= marks.indexOf(1)) ?? parts[0]
  builder.removeRows(marks)
  builder.warn(
    `${formatCount(tally.duplicates)} requests were given twice, first in "${name}": a run of its lines repeats an earlier one, as when copies of a log overlap. The duplicates were left out (--keep-duplicates).`,
  )
}
