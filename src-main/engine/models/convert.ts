/** Converts between distributions as a Scenario gives them and the matrices that the engine computes with. */
import {
  boxmaCohenMean,
  isRenewal,
  isSilent,
  type Distribution,
  type MapProcess,
  type MarkedProcess,
  type PhDistribution,
  type Process,
} from '@shared/distributions'
import { Refusal } from '@shared/refusal'
import { fromRows, rowSums, toRows } from '../linalg/matrix'
import { filled, normalized } from '../linalg/vector'
import { arrivalRate, mapOf, renewal, type MarkovArrivals } from './map'
import { matchTwoMoments } from './moment-match'
import { nBurstMap, nBurstRate } from './n-burst'
import { exponential, phMean, phOf, phScv, type Ph } from './ph'
import { powerTailPh } from './power-tail'

/** The most phases used to match a distribution that is given by its moments. */
const momentPhases = 50

export function refuseSilence(process: Process): void {
  if (!isSilent(process)) return
  throw new Refusal(
    'With an arrival rate of 0 there is no traffic to study; make it positive, or list "at.times" to watch the queue drain.',
  )
}

export function toPh(distribution: Distribution): Ph {
  refuseSilence(distribution)
  switch (distribution.kind) {
    case 'boxma-cohen':
    case 'pareto':
      throw new Refusal(
        `A "${distribution.kind}" distribution has a power tail that this method cannot represent; use a "truncated-power-tail" distribution or the method "simulation" (only service with a tail index between 1 and 2, at one worker with no queue limit, is solved exactly).`,
      )
    case 'truncated-power-tail':
      return powerTailPh(distribution)
    case 'exponential':
      return exponential(distribution.rate)
    case 'moments':
      return matchTwoMoments(distribution.mean, distribution.scv, momentPhases)
    case 'ph': {
      const S = fromRows(distribution.S)
      return phOf(
        normalized(Float64Array.from(distribution.alpha)),
        S,
        rowSums(S).map((total) => Math.max(0, -total)),
      )
    }
  }
}

export function toMap(process: Process | MarkedProcess): MarkovArrivals {
  if (isRenewal(process)) return renewal(toPh(process))
  if (process.kind !== 'map') return nBurstMap(process)
  const map = mapOf(fromRows(process.D0), fromRows(process.D1))
  if (!('serviceScale' in process)) return map
  const { serviceScale, serviceShape } = process
  return {
    ...map,
    serviceScale: Float64Array.from(serviceScale),
    ...(serviceShape && { serviceShape: toPh(serviceShape) }),
  }
}

export const fromMarked = ({ serviceScale, serviceShape, ...map }: MarkovArrivals): MarkedProcess => ({
  ...fromMap(map),
  serviceScale: Array.from(serviceScale ?? filled(map.D0.rows, 1)),
  ...(serviceShape && { serviceShape: fromPh(serviceShape) }),
})

/** The exact mean and SCV (squared coefficient of variation). Either may be Infinity. */
export function distributionMoments(distribution: Distribution): { mean: number; scv: number } {
  switch (distribution.kind) {
    case 'exponential':
      return { mean: 1 / distribution.rate, scv: 1 }
    case 'moments':
      return { mean: distribution.mean, scv: distribution.scv }
    case 'boxma-cohen':
      return { mean: boxmaCohenMean(distribution), scv: Infinity }
    case 'pareto': {
      const { shape, location } = distribution
      return {
        mean: shape > 1 ? (shape * location) / (shape - 1) : Infinity,
        scv: shape > 2 ? 1 / (shape * (shape - 2)) : Infinity,
      }
    }
    default: {
      const ph = toPh(distribution)
      return { mean: phMean(ph), scv: phScv(ph) }
    }
  }
}

/** Mean requests a second, for every kind of process. */
export function processRate(process: Process): number {
  if (isRenewal(process)) return 1 / distributionMoments(process).mean
  return process.kind === 'map' ? arrivalRate(toMap(process)) : nBurstRate(process)
}

/** The same traffic running `factor` times as fast, in the same kind of process. */
export function spedUpProcess(process: Process, factor: number): Process {
  const faster = (rows: number[][]): number[][] => rows.map((row) => row.map((rate) => rate * factor))
  switch (process.kind) {
    case 'exponential':
      return { ...process, rate: process.rate * factor }
    case 'moments':
    case 'truncated-power-tail':
      return { ...process, mean: process.mean / factor }
    case 'boxma-cohen':
      return { ...process, s: process.s * factor }
    case 'pareto':
      return { ...process, location: process.location / factor }
    case 'ph':
      return { ...process, S: faster(process.S) }
    case 'map':
      return { ...process, D0: faster(process.D0), D1: faster(process.D1) }
    case 'n-burst': {
      const { meanOn, meanOff, peakRate } = process
      return { ...process, meanOn: meanOn / factor, meanOff: meanOff / factor, peakRate: peakRate * factor }
    }
  }
}

/** A warning for each distribution that `toPh` can only approximate. */
export function surrogateWarnings(...distributions: Process[]): string[] {
  return distributions.flatMap((distribution) =>
    distribution.kind === 'moments' && distribution.scv < 1 / momentPhases
      ? [
          `A distribution with an SCV of ${distribution.scv} was approximated by ${momentPhases} equal phases, whose SCV is ${1 / momentPhases}.`,
        ]
      : [],
  )
}

export const fromPh = ({ alpha, S }: Ph): PhDistribution => ({ kind: 'ph', alpha: [...alpha], S: toRows(S) })

export const fromMap = ({ D0, D1 }: MarkovArrivals): MapProcess => ({ kind: 'map', D0: toRows(D0), D1: toRows(D1) })
