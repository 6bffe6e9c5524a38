/** From rows in the order read to a trace's columns in order of arrival. */
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { measureKey, type Clock, type Column, type TraceColumns } from '@shared/trace'
import { formatCount, formatSeconds } from '@shared/units'
import { release } from '../engine/linalg/release'
import { sum } from '../engine/linalg/vector'
import { Random } from '../engine/simulation/random'
import { quantileSelector } from '../engine/statistics/quantiles'
import { sortWithOrder } from '../engine/statistics/sort-order'
import { clockTick, spreadTies, tiedShare } from '../engine/workload/clock'
import { refuseTooMany, type Builder, type FilePart } from './builder'
import { columnField, detailField, labelByField } from './classes/by-field'
import type { Details } from './request-details'
import { totalWeight, withUnsampled } from './unsampled'

export interface Arranged {
  columns: TraceColumns
  records: number
  /** Seconds from the first timestamp to the last, before ties are spread. */
  span: number
  /** The squared coefficient of variation of the interarrival times, also before ties are spread. */
  gapScv: number | null
  /** Time 0, in seconds after the builder's origin. */
  zero: number
  clock: Clock | null
  countInterval: number | null
  details: Details
}

const defaultTies = 'cascade'

/** The rows being arranged: `order[k]` is the row that was read for the request now at k. */
interface Rows {
  times: Float64Array
  order: Uint32Array
}

function identity(length: number): Uint32Array {
  const order = new Uint32Array(length)
  for (let k = 0; k < length; k++) order[k] = k
  return order
}

/** The values at the indices in `order`. */
function gathered<Values extends Column>(values: Values, order: Uint32Array): Values {
  const result = new (values.constructor as new (length: number) => Values)(order.length)
  for (let k = 0; k < order.length; k++) result[k] = values[order[k]]
  return result
}

function interarrivalScv(times: Float64Array): number | null {
  const mean = (times[times.length - 1] - times[0]) / (times.length - 1)
  let total = 0
  for (let k = 1; k < times.length; k++) total += ((times[k] - times[k - 1]) / mean - 1) ** 2
  return mean > 0 ? total / (times.length - 1) : null
}

/** For each row, a number that describes its file. */
function byFile({ parts, length }: Builder, numberOf: (part: FilePart) => number): Uint16Array {
  const column = new Uint16Array(length)
  parts.forEach((part, file) => column.fill(numberOf(part), part.from, parts[file + 1]?.from))
  return column
}

/** Files of interarrival times follow one another, after an arrival at time 0. As nodes, each starts at time 0. */
function fromInterarrivalTimes(gaps: Float64Array, builder: Builder): Rows {
  const times = new Float64Array(gaps.length + 1)
  const order = new Uint32Array(gaps.length + 1)
  const starts = new Set(
    builder.settings.nodes
      ? builder.parts.filter(({ node }, k, parts) => node !== parts[k - 1]?.node).map(({ from }) => from)
      : [],
  )
  for (let k = 0, clock = 0; k < gaps.length; k++) {
    if (starts.size > 1 && starts.has(k)) clock = 0
    times[k + 1] = clock += gaps[k]
    order[k + 1] = k
  }
  return { times, order }
}

/** For a file of counts, the seconds that each covers: as given, or the lower quartile of the steps between rows. */
function intervalOf(timestamps: Float64Array, builder: Builder): number {
  if (builder.settings.interval) return builder.settings.interval
  const steps = timestamps.map((time, k) => time - timestamps[k - 1]).filter((step) => step > 0)
  if (steps.length > 0) return Number(quantileSelector(steps)(0.25).toPrecision(6))
  throw new Refusal('One count does not say how long an interval is; give that with --interval.')
}

/** Repeats each row as often as it counts. Where several rows count one interval, their requests are mixed. */
function expanded({ times, order }: Rows, counts: Float64Array, seed: number): Rows {
  const total = sum(counts)
  if (total > limits.requests) refuseTooMany()
  if (total === 0) throw new Refusal('Every count is zero, so there are no requests; check the column of counts.')
  const result = { times: new Float64Array(total), order: new Uint32Array(total) }
  const random = new Random(seed, 4)
  for (let k = 0, at = 0, first = 0; k < times.length; k++) {
    const end = at + counts[order[k]]
    if (times[k] !== times[k - 1]) first = at
    result.times.fill(times[k], at, end)
    result.order.fill(order[k], at, end)
    for (let place = at; at > first && place < end; place++) {
      const other = first + random.below(place - first + 1)
      result.order[place] = result.order[other]
      result.order[other] = order[k]
    }
    at = end
  }
  return result
}

/**
 * Spreads requests that share a timestamp over the clock's tick. Files that are kept apart as nodes are spread one by
 * one, because in the merged order the first file's requests would come first in every tick.
 */
function spread(
  { times, order }: Rows,
  { tick, spread: method }: Clock,
  nodes: Uint16Array | null,
  seed: number,
): void {
  const random = new Random(seed, 2)
  if (!method) return
  if (!nodes) return spreadTies(times, tick, method, random)
  const nodeAt = new Float64Array(gathered(nodes, order))
  const places = identity(times.length)
  sortWithOrder(nodeAt, places)
  const byNode = gathered(times, places)
  for (let from = 0, to = 0; from < places.length; from = to) {
    while (nodeAt[to] === nodeAt[from]) to++
    spreadTies(byNode.subarray(from, to), tick, method, random)
  }
  places.forEach((place, k) => (times[place] = byNode[k]))
}

export function arrange(builder: Builder): Arranged {
  const { length, parts, settings } = builder
  const written = builder.times.take(length) ?? new Float64Array()
  const [counts, durations] = [builder.counts.take(length), builder.durations.take(length)]
  const hasInterarrivalTimes = parts[0].layout.times === 'gaps'
  const nodes = settings.nodes && builder.nodeNames.length > 1 ? byFile(builder, ({ node }) => node) : null
  let rows = hasInterarrivalTimes
    ? fromInterarrivalTimes(written, builder)
    : { times: written, order: identity(length) }
  let moved = sortWithOrder(rows.times, rows.order) || hasInterarrivalTimes || counts !== null
  const first = rows.times[0]
  const countInterval = counts && intervalOf(rows.times, builder)
  const span = rows.times[rows.times.length - 1] - first + (countInterval ?? 0)
  if (counts && countInterval) {
    const missing = Math.round(span / countInterval) - (1 - tiedShare(rows.times)) * (length - 1) - 1
    if (missing > 0.5)
      builder.warn(
        `${missing < 1.5 ? 'One interval has no row, and is' : `${formatCount(missing)} intervals have no row, and are`} taken to have no requests.`,
      )
    builder.assume(`Each row counts the requests in the ${formatSeconds(countInterval)} from its time on (--interval).`)
    rows = expanded(rows, counts, settings.seed)
  }
  let { times, order } = rows
  const writtenScv = interarrivalScv(times)
  let clock: Clock | null = null
  if (!hasInterarrivalTimes) {
    const [tick, tied] = [countInterval ?? clockTick(times, builder.resolution / 1e9, builder.origin), tiedShare(times)]
    clock = { tick, tied, spread: tied > 0 || counts ? (settings.ties ?? defaultTies) : null }
    spread(rows, clock, nodes, settings.seed)
    // Durations are subtracted after the spreading, which needs timestamps that are still on the clock's ticks.
    if (durations && !counts && parts.some(({ layout }) => layout.timestampMarks === 'end')) {
      const marksEnd = byFile(builder, ({ layout }) => Number(layout.timestampMarks === 'end'))
      for (let k = 0; k < times.length; k++) if (marksEnd[order[k]]) times[k] -= durations[order[k]] || 0
    }
    moved = sortWithOrder(times, order) || moved
  }
  const weights = counts || hasInterarrivalTimes ? null : builder.weights.take(length)
  if (weights) {
    if (totalWeight(weights) > limits.requests) refuseTooMany()
    ;({ times, order } = withUnsampled(rows, weights, settings.seed))
    sortWithOrder(times, order)
    moved = true
  }
  const zero = counts ? first : times[0]
  if (clock?.spread && zero !== first)
    clock.offset = zero - first - clock.tick * Math.floor((zero - first) / clock.tick)
  for (let k = 0; k < times.length; k++) times[k] -= zero
  const columns: TraceColumns = { times }
  function sorted<Values extends Column>(values: Values): Values {
    if (!moved) return values
    const result = gathered(values, order)
    release(values)
    return result
  }
  const keep = (name: string, values: Column | null): void => {
    if (values) columns[name] = sorted(values)
  }
  if (hasInterarrivalTimes && !nodes) keep('gaps', written)
  if (!counts) {
    keep('sizes', builder.sizes.take(length))
    keep('durations', durations)
    keep('waits', builder.waits.take(length))
    ;[...builder.measures.values()].forEach(({ values }, k) => keep(measureKey(k), values.take(length)))
  }
  keep('classes', builder.classes.take(length))
  keep('nodes', nodes)
  const details = builder.details.finish({
    length,
    sorted,
    times,
    zero: builder.origin + zero,
    firstRow: hasInterarrivalTimes ? 1 : 0,
  })
  Object.assign(columns, details.columns)
  const labels = builder.classValues.column.take(length)
  const heading = parts.map(({ layout }) => layout.classColumn).find((name) => name !== undefined) ?? ''
  if (columns.classes && (labels || settings.classBy === 'endpoint' || settings.classBy === 'node')) {
    const field = labels
      ? columnField(sorted(labels), builder.classValues, heading, builder)
      : detailField(settings.classBy ?? '', columns, details.summary.endpoints)
    labelByField(columns.classes, field, builder.selection.classNames, builder)
  }
  release(order)
  const gapScv = counts || weights ? null : writtenScv
  return {
    columns,
    records: counts || weights ? times.length : length,
    span,
    gapScv,
    zero,
    clock,
    countInterval,
    details,
  }
}
