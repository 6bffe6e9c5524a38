/** The work that a traffic model's requests are given: the log's own, in random order. */
import type { Workload } from '@shared/workload'
import { sum, vectorOf, type Vector } from '../../linalg/vector'
import { matchThreeMoments, matchTwoMoments } from '../../models/moment-match'
import { exponential, hyperErlang, type Ph } from '../../models/ph'
import { mean, rawMoment } from '../../statistics/moments'
import { matchedValues } from '../matched-draws'
import { Random } from '../random'
import type { Demands } from '../requests'
import { Histogram } from './histogram'

/** Prepared once for a workload, and shared by every model, server and utilisation. */
export interface DrawnWork {
  work: Float64Array
  outside?: Float64Array
  meanWork: number
  /** The mean of work and time outside together. */
  meanOwn: number
  /** The distribution of work and time outside together. */
  ownTimes: Histogram
  /** The service-time distribution of the control queue, with mean 1 and at most two phases. */
  control: Ph
  /** Each request's work in the control queue. It has the same rank in `control` as the request's own has in the log. */
  controlWork: Float64Array
  seed: number
}

/** The default number of requests in a simulation. */
const defaultRequests = 60_000
/** With fewer requests than this, a stream has too few segments to visit a model's rare phases. */
const minRequests = 20_000

/** Work whose SCV is under this gets an Erlang-2 control, and from its inverse on a hyperexponential one. */
const nearlyExponential = 0.8

/** A distribution of two phases at most, with its tail and density in closed form. */
interface Control {
  ph: Ph
  at(x: number): { tail: number; density: number }
}

function controlFor(work: Float64Array): Control {
  const unit = mean(work)
  const moments = [1, rawMoment(work, 2) / unit ** 2, rawMoment(work, 3) / unit ** 3]
  const scv = moments[1] - 1
  if (scv < nearlyExponential)
    return {
      ph: hyperErlang([1], [2], [2]),
      at: (x) => ({ tail: (1 + 2 * x) * Math.exp(-2 * x), density: 4 * x * Math.exp(-2 * x) }),
    }
  const ph =
    scv < 1 / nearlyExponential ? exponential(1) : (matchThreeMoments(moments, 2) ?? matchTwoMoments(1, scv, 2))
  const { alpha, exits } = ph
  return {
    ph,
    at(x) {
      const point = { tail: 0, density: 0 }
      for (let i = 0; i < alpha.length; i++) {
        const share = alpha[i] * Math.exp(-exits[i] * x)
        point.tail += share
        point.density += share * exits[i]
      }
      return point
    },
  }
}

/** The middle quantiles of `count` equally likely slices, scaled to mean 1. Each is found from the last by Newton's method. */
function quantilesOf(control: Control, count: number): Float64Array {
  const values = new Float64Array(count)
  for (let k = 0, x = 0.001; k < count; k++) {
    const wanted = 1 - (k + 0.5) / count
    for (let round = 0, step = Infinity; round < 50 && Math.abs(step) > 1e-3 * x; round++) {
      const { tail, density } = control.at(x)
      step = Math.max((tail - wanted) / density, -x / 2)
      x += step
    }
    values[k] = x
  }
  const scale = count / sum(values)
  return values.map((value) => value * scale)
}

/**
 * Every logged request is used equally often, so the work has no luck of its own. A log of many more than `requests`
 * is cut into as many slices by size, and each slice gives its mean.
 */
export function drawWork({ work, outside }: Demands, seed: number, requests = defaultRequests): DrawnWork {
  const { length } = work
  const count = length > 1.5 * requests ? requests : length * Math.round(requests / length)
  const rows = outside && new Uint32Array(length).map((_, row) => row).sort((a, b) => work[a] - work[b])
  const sorted = work.toSorted()
  const control = controlFor(work)
  const quantiles = quantilesOf(control, count)
  const ranks = new Random(seed, 14).shuffled(vectorOf(count, (rank) => rank))
  const drawn = new Float64Array(count)
  const drawnOutside = outside && new Float64Array(count)
  const controlWork = new Float64Array(count)
  for (let k = 0; k < count; k++) {
    const first = Math.floor((ranks[k] * length) / count)
    drawn[k] = count >= length ? sorted[first] : mean(sorted.subarray(first, ((ranks[k] + 1) * length) / count))
    controlWork[k] = quantiles[ranks[k]]
    if (drawnOutside && rows) drawnOutside[k] = outside[rows[first]]
  }
  const meanWork = mean(drawn)
  const meanOwn = meanWork + (drawnOutside ? mean(drawnOutside) : 0)
  const demands = { work: drawn, outside: drawnOutside }
  const ownTimes = new Histogram(meanOwn)
  addOwnTimes(ownTimes, demands, 1, 1)
  return { ...demands, meanWork, meanOwn, ownTimes, control: control.ph, controlWork, seed }
}

/** The last work that was drawn for each workload. */
const lastDrawn = new WeakMap<Workload, { requests: number; drawn: DrawnWork }>()

/** A workload's own work, or draws from its distribution where it has only that. `effort` scales their number. */
export function drawnWorkOf(workload: Workload, seed: number, effort = 1): DrawnWork {
  const requests = Math.max(minRequests, Math.round(effort * defaultRequests))
  const last = lastDrawn.get(workload)
  if (last?.requests === requests && last.drawn.seed === seed) return last.drawn
  const { service, outside, info } = workload
  const work = info.service.law ? matchedValues(info.service.law, requests) : service
  const drawn = drawWork({ work, outside }, seed, requests)
  lastDrawn.set(workload, { requests, drawn })
  return drawn
}

/** Adds the weight `share` to a histogram, spread over the requests' own times with their work multiplied by `scale`. */
function addOwnTimes(into: Histogram, { work, outside }: Demands, scale: number, share: number): void {
  for (let k = 0; k < work.length; k++) into.add(scale * work[k] + (outside ? outside[k] : 0), share / work.length)
}

/**
 * The work of a marked model's requests: each is multiplied by the scale of the phase that it arrives into. `shares`
 * are the phases' exact shares of the arrivals, under which the scales have mean 1.
 */
export function scaledWork(
  drawn: DrawnWork,
  scales: ArrayLike<number>,
  shares: Vector,
  phases: Uint16Array,
): DrawnWork {
  const ownTimes = new Histogram(drawn.meanOwn)
  for (const scale of new Set(Array.from(scales)))
    addOwnTimes(ownTimes, drawn, scale, sum(shares.filter((_, phase) => scales[phase] === scale)))
  const scaled = (values: Float64Array): Float64Array => vectorOf(values.length, (k) => values[k] * scales[phases[k]])
  return { ...drawn, work: scaled(drawn.work), controlWork: scaled(drawn.controlWork), ownTimes }
}
