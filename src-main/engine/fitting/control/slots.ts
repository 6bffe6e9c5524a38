import { Refusal } from '@shared/refusal'
import { formatSeconds } from '@shared/units'
import { counted } from '@shared/wording'
import type { Workload } from '@shared/workload'
import { geometricGrid } from '../../linalg/vector'

/** The number of arrivals in each slot of the window. */
export interface Slots {
  /** In seconds. */
  width: number
  /** Seconds from the window's start to the first slot. */
  start: number
  /** The index of the first interarrival time that ends in a slot. */
  firstGap: number
  /** The distinct counts, and for each slot the index of its count among them. */
  values: number[]
  symbols: Uint32Array
  /** The number of slots with each of those counts. */
  uses: Float64Array
}

const minSlots = 8
const maxSlots = 2_000_000
/**
 * The maximum number of slots while searching. More are slow, and such short states add little to the interarrival fit.
 */
const maxSearchSlots = 30_000

/** Counts each arrival in its slot, and returns how many came before the first slot. */
function countInto(counts: Uint32Array, gaps: Float64Array, firstArrival: number, width: number): number {
  let early = 0
  for (let k = 0, clock = firstArrival; k < gaps.length; k++) {
    const slot = Math.floor((clock += gaps[k]) / width)
    if (slot < 0) early++
    else if (slot < counts.length) counts[slot]++
  }
  return early
}

/**
 * Counts the arrivals in slots of `width` seconds. A partial last slot is dropped: it would look like a quiet period.
 * By default they start at the window's start, as the intervals of a trace of counts do.
 */
export function slotsOf(workload: Workload, width: number, start = 0): Slots {
  const span = workload.info.firstArrival + workload.gaps.length / workload.info.rate - start
  const length = Math.floor(span / width)
  if (length < minSlots || length > maxSlots) {
    throw new Refusal(
      `A slot of ${formatSeconds(width)} cuts this window into ${counted(length, 'slot')}; choose a width from ${formatSeconds((1.01 * span) / maxSlots)} to ${formatSeconds((0.99 * span) / minSlots)}.`,
    )
  }
  const counts = new Uint32Array(length)
  const firstGap = countInto(counts, workload.gaps, workload.info.firstArrival - start, width)
  const values = [...new Set(counts)].sort((a, b) => a - b)
  const indexOf = new Map(values.map((value, index) => [value, index]))
  const symbols = counts.map((count) => indexOf.get(count) ?? 0)
  const uses = new Float64Array(values.length)
  for (let t = 0; t < length; t++) uses[symbols[t]]++
  return { width, start, firstGap, values, symbols, uses }
}

/** Widths about a factor of three apart. A trace of counts allows only multiples of its interval. */
export function candidateWidths({ gaps, info }: Workload, maxCount = maxSearchSlots): number[] {
  const span = gaps.length / info.rate
  const narrowest = Math.max(info.countInterval ?? 2 / info.rate, span / maxCount)
  const widest = Math.max(narrowest, span / 60)
  const widths = geometricGrid(narrowest, widest, 1 + Math.round(Math.log(widest / narrowest) / Math.log(3)))
  const { countInterval } = info
  return [
    ...new Set(
      widths.map((width) =>
        countInterval ? countInterval * Math.ceil(width / countInterval - 1e-9) : Number(width.toPrecision(2)),
      ),
    ),
  ]
}

/**
 * The slots in which the number of states is chosen: the narrowest candidates, or up to `finer` times narrower still,
 * unless a width is given. They hold whole ticks of a coarse clock, since bursts within a tick were made up at import.
 */
export function countingSlots(workload: Workload, given?: number, finer = 1): Slots {
  const { ticks, gaps, info } = workload
  const [narrowest] = candidateWidths(workload, finer * maxSearchSlots)
  // A tick that is longer than this would leave too few slots.
  if (!ticks || ticks.length > gaps.length / info.rate / (minSlots + 2)) return slotsOf(workload, given ?? narrowest)
  const whole = Number((ticks.length * Math.ceil(narrowest / ticks.length - 1e-9)).toPrecision(12))
  return slotsOf(workload, given ?? whole, ticks.firstStart)
}

export function refuseUnsuitableCounts({ gaps, info: { countInterval, rate } }: Workload, width?: number): void {
  if (!countInterval) return
  if (gaps.length / rate < (minSlots + 1) * countInterval)
    throw new Refusal(
      `This trace has too few counted intervals for control states; use one with more than ${minSlots + 1}.`,
    )
  if (width && Math.abs(width / countInterval - Math.max(1, Math.round(width / countInterval))) > 1e-6) {
    throw new Refusal(
      `This trace has counts for every ${formatSeconds(countInterval)}; choose a slot width that is a multiple of that.`,
    )
  }
}
