/** Where a rising function of one variable crosses zero, approached from below. */
import { clamp } from '@shared/clamp'

export type Boundary = { at: number } | { always: 'under' | 'over' }

interface Probe {
  x: number
  y: number
}

/** Steps of growing length from `start` until the sign changes. */
function bracket(f: (x: number) => number, start: number, [least, most]: readonly number[]): [Probe, Probe] | Boundary {
  let last = { x: start, y: f(start) }
  const up = last.y <= 0
  for (let step = 1; last.x !== (up ? most : least); step *= 1.6) {
    const x = up ? Math.min(most, last.x + step) : Math.max(least, last.x - step)
    const next = { x, y: f(x) }
    if (next.y <= 0 !== up) return up ? [last, next] : [next, last]
    last = next
  }
  return { always: up ? 'under' : 'over' }
}

/**
 * An x with -tolerance <= f(x) <= 0, by false position with the weights of Anderson and Björck (1973). It aims at the
 * middle of that band, so that rounding cannot push the answer over. `f` may be infinite; at a jump, its foot is given.
 */
export function boundaryOf(
  f: (x: number) => number,
  start: number,
  limits: readonly [number, number],
  tolerance: number,
): Boundary {
  const shifted = (x: number): number => f(x) + tolerance / 2
  const ends = bracket(shifted, clamp(start, limits[0], limits[1]), limits)
  if (!Array.isArray(ends)) return ends
  let [kept, last] = ends
  for (let round = 0; round < 100 && Math.abs(last.x - kept.x) > tolerance / 1000; round++) {
    const secant = last.x - (last.y * (last.x - kept.x)) / (last.y - kept.y)
    const x = (secant - last.x) * (secant - kept.x) < 0 && round % 8 < 7 ? secant : (last.x + kept.x) / 2
    const y = shifted(x)
    if (Math.abs(y) <= tolerance / 4) return { at: x }
    const weight = 1 - y / last.y
    kept = y <= 0 === last.y <= 0 ? { x: kept.x, y: kept.y * (weight > 0 ? weight : 0.5) } : last
    last = { x, y }
  }
  return { at: last.y <= 0 ? last.x : kept.x }
}

/** The least whole number from `least` to `most` that passes a test which all larger ones pass; null if none does. */
export function minPassing(passes: (n: number) => boolean, least: number, most: number): number | null {
  if (least > most) return null
  let [failing, passing] = [least - 1, least]
  for (let step = 1; !passes(passing); step *= 2) {
    if (passing === most) return null
    ;[failing, passing] = [passing, Math.min(most, passing + step)]
  }
  return halved(passes, failing, passing)
}

/** The same, between a number that fails and one that passes. */
export function halved(passes: (n: number) => boolean, failing: number, passing: number): number {
  while (passing - failing > 1) {
    const middle = Math.floor((failing + passing) / 2)
    if (passes(middle)) passing = middle
    else failing = middle
  }
  return passing
}
