/** Between the laws that users write and the matrices that the engine computes with. */
import {
  boxmaCohenMean,
  isRenewal,
  isSilent,
  type Distribution,
  type MapProcess,
  type PhDistribution,
  type Process,
} from '@shared/distributions'
import { Refusal } from '@shared/refusal'
import { fromRows, rowSums, toRows } from '../linalg/matrix'
import { normalized } from '../linalg/vector'
import { arrivalRate, mapOf, renewal, type MarkovArrivals } from './map'
import { matchTwoMoments } from './moment-match'
import { nBurstMap, nBurstRate } from './n-burst'
import { exponential, phMean, phOf, phScv, type Ph } from './ph'
import { powerTailPh } from './power-tail'

/** The most phases spent on a law given by its moments. */
const momentPhases = 50

export function refuseSilence(process: Process): void {
  if (!isSilent(process)) return
  throw new Refusal(
    'With an arrival rate of 0 there is no traffic to study; make it positive, or list "at.times" to watch the queue drain.',
  )
}

export function toPh(law: Distribution): Ph {
  refuseSilence(law)
  switch (law.kind) {
    case 'boxma-cohen':
    case 'pareto':
      throw new Refusal(
        `A "${law.kind}" law has a power tail that this method cannot represent; use a "truncated-power-tail" law or the method "simulation" (only service with a tail index between 1 and 2, at one server with unlimited room, is solved exactly).`,
      )
    case 'truncated-power-tail':
      return powerTailPh(law)
    case 'exponential':
      return exponential(law.rate)
    case 'moments':
      return matchTwoMoments(law.mean, law.scv, momentPhases)
    case 'ph': {
      const S = fromRows(law.S)
      return phOf(
        normalized(Float64Array.from(law.alpha)),
        S,
        rowSums(S).map((total) => Math.max(0, -total)),
      )
    }
  }
}

export function toMap(process: Process): MarkovArrivals {
  if (isRenewal(process)) return renewal(toPh(process))
  return process.kind === 'map' ? mapOf(fromRows(process.D0), fromRows(process.D1)) : nBurstMap(process)
}

/** The mean and the squared coefficient of variation of the law as written; Infinity where there is none. */
export function distributionMoments(law: Distribution): { mean: number; scv: number } {
  switch (law.kind) {
    case 'exponential':
      return { mean: 1 / law.rate, scv: 1 }
    case 'moments':
      return { mean: law.mean, scv: law.scv }
    case 'boxma-cohen':
      return { mean: boxmaCohenMean(law), scv: Infinity }
    case 'pareto': {
      const { shape, location } = law
      return {
        mean: shape > 1 ? (shape * location) / (shape - 1) : Infinity,
        scv: shape > 2 ? 1 / (shape * (shape - 2)) : Infinity,
      }
    }
    default: {
      const ph = toPh(law)
      return { mean: phMean(ph), scv: phScv(ph) }
    }
  }
}

/** Requests for each second in the long run, for every kind of process. */
export function processRate(process: Process): number {
  if (isRenewal(process)) return 1 / distributionMoments(process).mean
  return process.kind === 'map' ? arrivalRate(toMap(process)) : nBurstRate(process)
}

/** The same traffic running `factor` times as fast, in the same kind of law. */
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

/** Sentences for the laws that `toPh` can only stand in for. */
export function surrogateWarnings(...laws: Process[]): string[] {
  return laws.flatMap((law) =>
    law.kind === 'moments' && law.scv < 1 / momentPhases
      ? [
          `A law with an SCV of ${law.scv} was approximated by ${momentPhases} equal phases, whose SCV is ${1 / momentPhases}.`,
        ]
      : [],
  )
}

export const fromPh = ({ alpha, S }: Ph): PhDistribution => ({ kind: 'ph', alpha: [...alpha], S: toRows(S) })

export const fromMap = ({ D0, D1 }: MarkovArrivals): MapProcess => ({ kind: 'map', D0: toRows(D0), D1: toRows(D1) })
