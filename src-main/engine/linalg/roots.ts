/** Root finding for an increasing function, and binary search over whole numbers. */
import { clamp } from '@shared/clamp'

/** The root, or whether the function stays under or over zero within the limits. */
export type RootResult = { at: number } | { always: 'under' | 'over' }

interface Probe {
  x: number
  y: number
}

/** Brackets the root by steps from `start` that grow geometrically until the sign changes. */
function bracket(f: (x: number) => number, start: number, [min, max]: readonly number[]): [Probe, Probe] | RootResult {
  let last = { x: start, y: f(start) }
  const up = last.y <= 0
  for (let step = 1; last.x !== (up ? max : min); step *= 1.6) {
    const x = up ? Math.min(max, last.x + step) : Math.max(min, last.x - step)
    const next = { x, y: f(x) }
    if (next.y <= 0 !== up) return up ? [last, next] : [next, last]
    last = next
  }
  return { always: up ? 'under' : 'over' }
}

/**
 * An x with -tolerance <= f(x) <= 0, by false position with the weights of Anderson and Björck (1973). It aims at the
 * middle of that band, so that rounding cannot push the answer over. `f` may be infinite; at a jump, the x below it is
 * returned.
 */
export function findRoot(
  f: (x: number) => number,
  start: number,
  limits: readonly [number, number],
  tolerance: number,
): RootResult {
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

/** The smallest whole number in [min, max] that passes a monotone test, by exponential search; null if none does. */
export function minPassing(passes: (n: number) => boolean, min: number, max: number): number | null {
  if (min > max) return null
  let failing = min - 1
  let passing = min
  for (let step = 1; !passes(passing); step *= 2) {
    if (passing === max) return null
    ;[failing, passing] = [passing, Math.min(max, passing + step)]
  }
  return bisectIntegers(passes, failing, passing)
}

/** The smallest whole number that passes a monotone test, by bisection between one that fails and one that passes. */
export function bisectIntegers(passes: (n: number) => boolean, failing: number, passing: number): number {
  while (passing - failing > 1) {
    const middle = Math.floor((failing + passing) / 2)
    if (passes(middle)) passing = middle
    else failing = middle
  }
  return passing
}
