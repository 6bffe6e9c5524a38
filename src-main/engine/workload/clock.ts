/** Coarse clocks: finds the tick, and spreads requests that share a timestamp over it. All take sorted timestamps. */
import { clamp } from '@shared/clamp'
import type { TieMethod } from '@shared/import-settings'
import type { Random } from '../simulation/random'
import { mean } from '../statistics/moments'
import { quantileSelector } from '../statistics/quantiles'

/** The share of the interarrival times that are zero. */
export function tiedShare(timestamps: Float64Array): number {
  let tied = 0
  for (let k = 1; k < timestamps.length; k++) if (timestamps[k] === timestamps[k - 1]) tied++
  return tied / Math.max(1, timestamps.length - 1)
}

/** Fewer steps between timestamps than this may lie on a grid by chance, or because one client polls. */
const minStepsForGrid = 200

/**
 * The clock's tick, in seconds: the last digit written (`resolution`), unless the timestamps lie on a coarser grid,
 * such as whole minutes or a 15.6 ms timer. A grid with hardly any ties is taken to be evenly paced traffic instead,
 * and so is any grid in a short log but whole minutes. `origin` is the time on the clock that the timestamps count from.
 */
export function clockTick(timestamps: Float64Array, resolution: number, origin = 0): number {
  const found: number[] = []
  for (let k = 1; k < timestamps.length && found.length < 20_000; k++)
    if (timestamps[k] > timestamps[k - 1]) found.push(timestamps[k] - timestamps[k - 1])
  if (found.length < 10 || tiedShare(timestamps) < 0.05) return resolution
  if (found.length < minStepsForGrid) return timestamps.every((time) => (origin + time) % 60 === 0) ? 60 : resolution
  const low = quantileSelector(Float64Array.from(found))(0.05)
  const single = found.filter((step) => step > 0.75 * low && step < 1.25 * low)
  const tick = mean(single)
  // A timer's fast ticks drift against the digits written. A clock that ticks in seconds is exact, where a poller is not.
  const slack = tick > 1 ? 0.01 : 0.1
  const onGrid = found.filter((step) => step > 0.9 * tick && Math.abs(step / tick - Math.round(step / tick)) < slack)
  return tick > 4 * resolution && onGrid.length >= 0.9 * found.length ? Number(tick.toPrecision(4)) : resolution
}

/**
 * How unevenly requests fall between neighbouring slots of `ticks` ticks: the chance that two in one pair of slots
 * share a slot is (1 + rho) / 2. From E[(n1 - n2)^2] = n + n (n - 1) rho, which holds for a beta-binomial split.
 */
function unevenness(timestamps: Float64Array, tick: number, ticks: number): number {
  let excess = 0
  let pairs = 0
  const slotOf = (k: number): number => Math.floor(Math.round((timestamps[k] - timestamps[0]) / tick) / ticks)
  for (let k = 0, before = 0, beforeSlot = -2; k < timestamps.length;) {
    const slot = slotOf(k)
    const from = k
    do k++
    while (k < timestamps.length && (timestamps[k] === timestamps[k - 1] || slotOf(k) === slot))
    // Every slot is in two pairs: with the one before it and with the one after.
    const own = 2 * (k - from) * (k - from - 1)
    const across = slot === beforeSlot + 1 ? 2 * before * (k - from) : 0
    excess += own - across
    pairs += own + across
    before = k - from
    beforeSlot = slot
  }
  return pairs > 0 ? excess / pairs : 0
}

/**
 * The unevenness (rho) of each halving below the tick, down to the mean interarrival time. Extrapolates the trend of
 * the two halvings above the tick, to at most three times what was seen: real traffic is smoother at its finest scales.
 */
function cascadeLevels(timestamps: Float64Array, tick: number): number[] {
  const near = unevenness(timestamps, tick, 1)
  const far = unevenness(timestamps, tick, 4)
  if (!(near > 0)) return []
  const growth = far > 0 ? Math.min(2, Math.sqrt(near / far)) : 2
  const meanGap = (timestamps[timestamps.length - 1] - timestamps[0] + tick) / timestamps.length
  const depth = clamp(Math.round(Math.log2(tick / meanGap)), 1, 20)
  return Array.from({ length: depth }, (_, level) => Math.min(0.6, near * Math.min(3, growth ** (level + 1))))
}

/**
 * Moves each request to a time within its tick, in place and in order. `uniform` draws the order statistics of a
 * uniform sample. `cascade` first halves the tick again and again, dealing the requests to the halves from a Pólya
 * urn: the conservative beta cascade of Riedi et al. (1999), for whole requests.
 */
export function spreadTies(timestamps: Float64Array, tick: number, method: TieMethod, random: Random): void {
  if (method === 'batch') return
  const levels = method === 'cascade' ? cascadeLevels(timestamps, tick) : []

  function place(from: number, to: number, start: number, width: number, level: number): void {
    if (to - from === 1) timestamps[from] = start + width * random.uniform()
    else if (to > from && level < levels.length) {
      const weight = (1 / levels[level] - 1) / 2
      let left = 0
      for (let dealt = 0; dealt < to - from; dealt++)
        if (random.uniform() * (2 * weight + dealt) < weight + left) left++
      place(from, from + left, start, width / 2, level + 1)
      place(from + left, to, start + width / 2, width / 2, level + 1)
    } else if (to > from) {
      let total = 0
      for (let k = from; k < to; k++) timestamps[k] = total += random.exponential()
      const scale = width / (total + random.exponential())
      for (let k = from; k < to; k++) timestamps[k] = start + timestamps[k] * scale
    }
  }

  for (let from = 0, to = 0; from < timestamps.length; from = to) {
    const timestamp = timestamps[from]
    while (to < timestamps.length && timestamps[to] === timestamp) to++
    place(from, to, timestamp, to < timestamps.length ? Math.min(tick, timestamps[to] - timestamp) : tick, 0)
  }
}
