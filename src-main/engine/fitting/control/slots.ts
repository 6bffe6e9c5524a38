import { Refusal } from '@shared/refusal'
import { formatSeconds } from '@shared/units'
import { counted } from '@shared/wording'
import type { Workload } from '@shared/workload'

/** The number of arrivals in each slot of the window. */
export interface Slots {
  /** In seconds. */
  width: number
  /** The distinct counts, and for each slot the index of its count among them. */
  values: number[]
  symbols: Uint32Array
}

export const minSlots = 8
const maxSlots = 2_000_000

/**
 * Calls `visit` with each interarrival time and the slot in which it ends. Slots start at the window's start, as the
 * intervals of a trace of counts do.
 */
export function forEachInterarrival(
  { gaps, info }: Workload,
  width: number,
  visit: (gap: number, slot: number) => void,
): void {
  let clock = info.firstArrival
  for (let k = 0; k < gaps.length; k++) visit(gaps[k], Math.floor((clock += gaps[k]) / width))
}

/**
 * Counts the arrivals in slots of `width` seconds. A partial last slot is dropped: it would look like a quiet period.
 */
export function slotsOf(workload: Workload, width: number): Slots {
  const span = workload.info.firstArrival + workload.gaps.length / workload.info.rate
  const length = Math.floor(span / width)
  if (length < minSlots || length > maxSlots) {
    throw new Refusal(
      `A slot of ${formatSeconds(width)} cuts this window into ${counted(length, 'slot')}; choose a width from ${formatSeconds((1.01 * span) / maxSlots)} to ${formatSeconds((0.99 * span) / minSlots)}.`,
    )
  }
  const counts = new Uint32Array(length)
  forEachInterarrival(workload, width, (_, slot) => slot < length && counts[slot]++)
  const values = [...new Set(counts)].sort((a, b) => a - b)
  const indexOf = new Map(values.map((value, index) => [value, index]))
  return { width, values, symbols: counts.map((count) => indexOf.get(count) ?? 0) }
}
