/**
 * Fits the share of own time that is spent at the limit, for a server of one kind and size.
 *
 * As the share grows from 0, the signature moves away from that of a server without a limit along a nearly straight
 * line. `signal` is how far it has moved, and `wanted` is how far along that line the log lies, both in standard
 * errors. The share at which they are equal is the estimate, and the doubt is a few standard errors either way.
 */
import { clamp } from '@shared/clamp'
import { singleNode, sizeOf } from '@shared/server'
import { dot, range } from '../linalg/vector'
import { logistic } from '../statistics/logistic'
import { mean } from '../statistics/moments'
import type { Reading, Signature } from './signature'
import { unadjusted, type Adjustment, type Candidate, type Surrogates } from './surrogates'

export interface Fit extends Candidate {
  /** Of the periods that were fitted. */
  utilization: number
  /** The squared distance from the log's signature. */
  distance: number
  /** The last simulation, from which other shares are extrapolated. */
  last: { utilization: number; fullUtilization: number; signal: number; wanted: number; correlation: number }
  /** d log(signal) / d logit(utilisation). */
  steepness: number
  /** The standard deviation of one simulation's signal. It is 1 if the covariance of the signature is right. */
  noise: number
  /** The squared distance that noise alone gives one simulation. */
  scatter: number
}

/** How many times as far a fit is from the log as noise alone would leave it; at least 1. */
export const misfitOf = ({ distance, scatter }: Fit): number => Math.max(1, distance / (1.5 * Math.max(scatter, 20)))

const logit = (p: number): number => Math.log(p / (1 - p))
const minus = (a: Float64Array, b: Float64Array): Float64Array => a.map((value, j) => value - b[j])
const centreOf = (readings: Reading[]): Float64Array =>
  readings[0].difference.map((_, j) => mean(readings.map(({ difference }) => difference[j])))

const maxUtilization = 0.995
/** A weaker signal than this is mostly noise, so a faint limit is simulated this strong and scaled down. */
const minSignal = 4

/** The utilisation at which a fit's signal would be `signal`. */
export function utilizationAt({ last, steepness }: Pick<Fit, 'last' | 'steepness'>, signal: number): number {
  const step = clamp(Math.log(Math.max(signal, 1e-3) / last.signal) / steepness, -4, 1.2)
  return Math.min(logistic(logit(last.utilization) + step), last.fullUtilization, maxUtilization)
}

const unlimited = { server: singleNode({ kind: 'unknown' }), split: 'proportional', share: 1 } as const

export class ShareFitter {
  private readonly origins: Reading[] = []
  private base?: Adjustment

  constructor(
    readonly surrogates: Surrogates,
    readonly signature: Signature,
  ) {}

  read(candidate: Candidate, replicates: number): Reading[] {
    return range(0, replicates).map((replicate) => this.signature.read(this.surrogates.play(candidate, replicate)))
  }

  /** The adjustment that a server without a limit needs. Every fit starts from it, so that it is no part of a signal. */
  get baseAdjustment(): Adjustment {
    if (this.base) return this.base
    this.base = unadjusted
    for (let round = 0; round < 2; round++)
      this.base = this.readjust(this.base, this.read({ ...unlimited, adjustment: this.base }, 2))
    return this.base
  }

  /** The signature's difference for a server without a limit. */
  origin(replicates: number): Float64Array {
    const candidate = { ...unlimited, adjustment: this.baseAdjustment }
    while (this.origins.length < replicates)
      this.origins.push(this.signature.read(this.surrogates.play(candidate, this.origins.length)))
    return centreOf(this.origins.slice(0, replicates))
  }

  /** Moves the adjustment so that the simulated quiet requests come closer to the logged ones. */
  private readjust(adjustment: Adjustment, readings: Reading[]): Adjustment {
    return adjustment.map(({ shift, scale }, group) => {
      const logged = this.signature.logged.quiet[group]
      const played = readings.map(({ quiet }) => quiet[group])
      if (played.some(({ count }) => count < Math.max(10, logged.count / 4))) return { shift, scale }
      return {
        shift: clamp(shift + logged.mean - mean(played.map((quiet) => quiet.mean)), -2, 0.1),
        scale: clamp((scale * logged.spread) / mean(played.map(({ spread }) => spread)), 0.4, 1.3),
      }
    })
  }

  /** Fits from a start, in at most `rounds` rounds of `replicates` simulations. With `share`, only the rest is fitted. */
  fit(
    { server, midway, split, share }: Omit<Candidate, 'share' | 'adjustment'> & { share?: number },
    start: { utilization: number; adjustment: Adjustment; steepness?: number },
    { replicates, rounds }: { replicates: number; rounds: number },
  ): Fit {
    const origin = this.origin(replicates)
    const expectedSteepness = 0.9 * sizeOf(server.limit) ** 0.4
    let { utilization, adjustment, steepness = expectedSteepness } = start
    let previous: Fit['last'] | undefined
    for (let round = 1; ; round++) {
      const fullUtilization = this.surrogates.fullUtilization(server, adjustment)
      const tried = share ?? Math.min(1, Math.min(utilization, maxUtilization) / fullUtilization)
      utilization = Math.min(tried * fullUtilization, maxUtilization)
      const readings = this.read({ server, midway, split, share: tried, adjustment }, replicates)
      const centre = centreOf(readings)
      const moved = minus(centre, origin)
      const signal = Math.sqrt(dot(moved, moved)) + 1e-9
      const wanted = -dot(origin, moved) / signal
      const last = {
        utilization,
        fullUtilization,
        signal,
        wanted,
        correlation: mean(readings.map((r) => r.correlation)),
      }
      const step = previous ? logit(utilization) - logit(previous.utilization) : 0
      if (previous && Math.abs(step) > 0.1)
        steepness = clamp(Math.log(signal / previous.signal) / step, 0.5 * expectedSteepness, 2.5 * expectedSteepness)
      previous = last

      // A faint limit hardly touches the quiet requests, and following their noise would pass for a signal.
      const readjusted =
        wanted < 2 * minSignal && share === undefined ? this.baseAdjustment : this.readjust(adjustment, readings)
      const aim = Math.max(wanted, minSignal)
      const capped = share !== undefined || (tried === 1 && signal < aim)
      const settled =
        (capped || Math.abs(signal - aim) < Math.max(1, 0.06 * aim)) &&
        readjusted.every(({ shift }, group) => Math.abs(shift - adjustment[group].shift) < 0.02)
      if (settled || round >= rounds) {
        // The rest of the way along the line is taken on trust only if it is short.
        const reached = capped ? signal : clamp(wanted, wanted < minSignal ? 0 : 0.8 * signal, 1.2 * signal)
        const estimate = capped ? utilization : utilizationAt({ last, steepness }, reached)
        const deviations = readings.map(({ difference }) => minus(difference, centre))
        const overReplicates = (valueOf: (deviation: Float64Array) => number): number =>
          (mean(deviations.map(valueOf)) * replicates) / Math.max(1, replicates - 1)
        return {
          server,
          midway,
          split,
          share: share ?? estimate / fullUtilization,
          adjustment,
          utilization: estimate,
          distance: dot(origin, origin) - wanted ** 2 + (reached - wanted) ** 2,
          last,
          steepness,
          noise: Math.sqrt(overReplicates((deviation) => (dot(deviation, moved) / signal) ** 2)),
          scatter: overReplicates((deviation) => dot(deviation, deviation)),
        }
      }
      adjustment = readjusted
      utilization = utilizationAt({ last: { ...last, fullUtilization: 1 }, steepness }, aim)
    }
  }
}
