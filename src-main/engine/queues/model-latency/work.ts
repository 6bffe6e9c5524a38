/** The work that a traffic model's requests are given: the log's own, in random order. */
import { clamp } from '@shared/clamp'
import type { Workload } from '@shared/workload'
import { sum, times, vectorOf, type Vector } from '../../linalg/vector'
import { matchThreeMoments, matchTwoMoments } from '../../models/moment-match'
import { hyperErlang, type Ph } from '../../models/ph'
import { matchedValues } from '../../simulation/matched-draws'
import { Random } from '../../simulation/random'
import { tiled, type Demands } from '../../simulation/requests'
import { mean, rawMoment, scv } from '../../statistics/moments'
import { Histogram } from './histogram'

/** Prepared once for a workload, and shared by every model, server and utilisation. */
export interface DrawnWork {
  work: Float64Array
  outside?: Float64Array
  meanWork: number
  /** The mean of work and time outside together. */
  meanOwn: number
  /** Of the work. */
  scv: number
  /** The distribution of work and time outside together. */
  ownTimes: Histogram
  /** The service-time distribution of the control queue, with mean 1 and at most two phases. */
  control: Ph
  /** Each request's work in the control queue. */
  controlWork: Float64Array
  seed: number
}

/** The default number of requests in a simulation. */
const defaultRequests = 60_000

/** How many times as many requests work of this SCV needs: several workers wait when a few rare, long requests meet. */
export const lengthFactor = (scv: number): number => clamp(scv / 3, 1, 7)

/** The range of SCVs for which the control's service time is exponential. */
const nearlyExponential = { min: 0.8, max: 1.25 }

/** The middle quantiles of `count` equally likely slices of an Erlang distribution of one or two phases, with mean 1. */
function erlangQuantiles(phases: number, count: number): Float64Array {
  const values = new Float64Array(count)
  for (let k = 0, x = 1 / Math.sqrt(count); k < count; k++) {
    const logTail = Math.log(1 - (k + 0.5) / count)
    // For two phases, Newton's method on log(1 + x) - x, from the quantile before.
    if (phases === 1) x = -logTail
    else for (let round = 0; round < 2; round++) x += ((Math.log1p(x) - x - logTail) * (1 + x)) / x
    values[k] = x
  }
  return times(values, 1 / mean(values))
}

/**
 * For even work, an Erlang distribution, of which each request gets the quantile of its own rank. Uneven work must be
 * the same in both queues for one to follow the other, so a distribution with its three moments stands for it.
 */
function controlFor(work: Float64Array, ranks: Float64Array): Pick<DrawnWork, 'control' | 'controlWork'> {
  const scaled = times(work, 1 / mean(work))
  const moments = [1, rawMoment(scaled, 2), rawMoment(scaled, 3)]
  const variability = moments[1] - 1
  if (variability > nearlyExponential.max)
    return { control: matchThreeMoments(moments, 2) ?? matchTwoMoments(1, variability, 2), controlWork: scaled }
  const phases = variability < nearlyExponential.min ? 2 : 1
  const quantiles = erlangQuantiles(phases, ranks.length)
  return {
    control: hyperErlang([1], [phases], [phases]),
    controlWork: vectorOf(ranks.length, (k) => quantiles[ranks[k]]),
  }
}

/**
 * `requests` is for even work; uneven work gets more. Every logged request is used equally often, so the work has no
 * luck of its own. A much longer log is cut into slices by size, and each slice gives its mean.
 */
export function drawWork({ work, outside }: Demands, seed: number, requests = defaultRequests): DrawnWork {
  const { length } = work
  const wanted = Math.round(requests * lengthFactor(scv(work)))
  const count = length > 1.5 * wanted ? wanted : length * Math.round(wanted / length)
  const rows = outside && new Uint32Array(length).map((_, row) => row).sort((a, b) => work[a] - work[b])
  const sorted = work.toSorted()
  const ranks = new Random(seed, 14).shuffled(vectorOf(count, (rank) => rank))
  const drawn = new Float64Array(count)
  const drawnOutside = outside && new Float64Array(count)
  for (let k = 0; k < count; k++) {
    const first = Math.floor((ranks[k] * length) / count)
    drawn[k] = count >= length ? sorted[first] : mean(sorted.subarray(first, ((ranks[k] + 1) * length) / count))
    if (drawnOutside && rows) drawnOutside[k] = outside[rows[first]]
  }
  const meanWork = mean(drawn)
  const meanOwn = meanWork + (drawnOutside ? mean(drawnOutside) : 0)
  const demands = { work: drawn, outside: drawnOutside }
  const ownTimes = new Histogram(meanOwn)
  addOwnTimes(ownTimes, demands, 1, 1)
  return { ...demands, meanWork, meanOwn, scv: scv(drawn), ownTimes, ...controlFor(drawn, ranks), seed }
}

/** The last work that was drawn for each workload. */
const lastDrawn = new WeakMap<Workload, DrawnWork>()

/** A workload's own work, or draws from its distribution where it has only that. */
export function drawnWorkOf(workload: Workload, seed: number): DrawnWork {
  const last = lastDrawn.get(workload)
  if (last?.seed === seed) return last
  const { service, outside, info } = workload
  const work = info.service.law ? matchedValues(info.service.law, defaultRequests) : service
  const drawn = drawWork({ work, outside }, seed)
  lastDrawn.set(workload, drawn)
  return drawn
}

/** Adds the weight `share` to a histogram, spread over the requests' own times with their work multiplied by `scale`. */
function addOwnTimes(into: Histogram, { work, outside }: Demands, scale: number, share: number): void {
  for (let k = 0; k < work.length; k++) into.add(scale * work[k] + (outside ? outside[k] : 0), share / work.length)
}

/**
 * The work of a marked model's requests: each is multiplied by the scale of the phase that it arrives into. `shares`
 * are the phases' exact shares of the arrivals, under which the scales have mean 1. With more `phases` than drawn
 * requests, those are used again.
 */
export function scaledWork(drawn: DrawnWork, scales: Vector, shares: Vector, phases: Uint16Array): DrawnWork {
  const ownTimes = new Histogram(drawn.meanOwn)
  for (const scale of new Set(scales))
    addOwnTimes(ownTimes, drawn, scale, sum(shares.filter((_, phase) => scales[phase] === scale)))
  const rounds = phases.length / drawn.work.length
  function scaled(values: Float64Array): Float64Array {
    const result = tiled(values, rounds)
    for (let k = 0; k < result.length; k++) result[k] *= scales[phases[k]]
    return result
  }
  const outside = drawn.outside && tiled(drawn.outside, rounds)
  return { ...drawn, work: scaled(drawn.work), controlWork: scaled(drawn.controlWork), outside, ownTimes }
}
