/**
 * Each class's wait and latency at one worker, from the work that is ahead of a request when it arrives.
 *
 * First come first served, and for the highest priority, that work is the time itself, and is phase-type. A lower class
 * must also wait for the higher requests that arrive meanwhile: from level x its time has the transform exp(U(s) x), with
 *
 *     U(s) = down - s I + start Psi(s),
 *
 * where Psi(s) is the first passage of the higher classes' fluid when its clock is discounted at the rate s. The average
 * over x is the solution X of K X + X U(s) + closing = 0.
 */
import { complex, product, type Complex } from '../../linalg/complex'
import { asComplex, complexProduct, complexSum, type ComplexMatrix } from '../../linalg/complex-matrix'
import { solveRiccati } from '../../linalg/complex-riccati'
import { memoizedTransform } from '../../linalg/laplace'
import {
  add,
  asRow,
  entry,
  identity,
  leftMultiply,
  matrixOf,
  multiply,
  placeInto,
  rowSums,
  scale,
  zeros,
  type Matrix,
} from '../../linalg/matrix'
import { indicesOfPositive, sum, vectorOf, type Vector } from '../../linalg/vector'
import { toPh } from '../../models/convert'
import { implicitMean, implicitOf } from '../../models/implicit-ph'
import { phOf, phTransform } from '../../models/ph'
import { fluidPassage, type Fluid } from '../first-passage'
import { invertedDistribution } from '../inverted-distribution'
import { refuseInaccurate } from '../map-ph-1'
import { phDistribution } from '../ph-distribution'
import type { TimeDistribution } from '../time-distribution'
import { utilizationOf, type RequestClasses } from './requests'
import { blocksOf, fluidOf, idleOf, offsetsOf, workOf, type ClassBlocks, type Work } from './work'

export interface ClassTimes {
  meanWait: number
  /** Null for a queue too large to invert the transform of. */
  response: TimeDistribution | null
  /** Null also for a class that can be interrupted, whose wait comes in pieces. */
  wait: TimeDistribution | null
}

/** A lower class's tails take about a thousand Riccati equations, so they are given only up to this many up phases. */
export const maxInvertedPhases = 80
/** The inversion adds terms up to this many. */
const maxTerms = 400

/** The rates, from each up phase to each down phase, at which a class's requests have their work begun and ended. */
interface Closings {
  begins: Matrix
  ends: Matrix
  /** By down phase, the rates at which its requests find the worker idle. */
  atOnce: Vector
}

function closingsOf({ Psi }: Work, idle: Vector, own: ClassBlocks, offset: number): Closings {
  const placed = (rows: Matrix): Matrix => {
    const whole = zeros(Psi.rows, Psi.cols)
    placeInto(whole, rows, offset, 0)
    return whole
  }
  const begins = add(multiply(Psi, own.arrivals), placed(own.followed))
  return { begins, ends: placed(own.ends), atOnce: leftMultiply(idle, own.arrivals) }
}

/** Reversed in time, K is a subgenerator, as in map-ph-1.ts. */
function unovertaken({ K, theta, opening }: Work): (closings: Closings, rate: number) => ClassTimes {
  const kept = indicesOfPositive(theta)
  const reversed = matrixOf(
    kept.length,
    kept.length,
    (i, j) => (entry(K, kept[j], kept[i]) * theta[kept[j]]) / theta[kept[i]],
  )
  const exits = vectorOf(kept.length, (i) => opening[kept[i]] / theta[kept[i]])
  const levels = implicitOf(phOf(exits, reversed, exits))
  return ({ begins, ends, atOnce }, rate) => {
    const [wait, response] = [begins, ends].map(rowSums).map((closing) => ({
      ...levels,
      alpha: vectorOf(kept.length, (i) => (theta[kept[i]] * closing[kept[i]]) / rate),
    }))
    // A request either waits or finds the worker idle; that holds only if Psi and the idle phases are both right.
    refuseInaccurate(Math.abs(sum(wait.alpha) + sum(atOnce) / rate - 1))
    return { meanWait: implicitMean(wait), response: phDistribution(response), wait: phDistribution(wait) }
  }
}

/** By the down phase at its end, the transform of the time to drain the work at `closing`, with `higher` pouring in. */
function drained({ K, opening }: Work, closing: Matrix, higher: Fluid, s: Complex): ComplexMatrix {
  const order = identity(higher.down.rows)
  const down = { re: add(higher.down, order, -s.re), im: scale(order, -s.im) }
  const Psi = solveRiccati(higher.up, higher.finish, higher.start, down)
  const X = Psi && solveRiccati(K, closing, null, complexSum(down, complexProduct(asComplex(higher.start), Psi)))
  if (!X) refuseInaccurate(Infinity)
  return complexProduct(asComplex(asRow(opening)), X as ComplexMatrix)
}

/** Also gives the rates, by down phase, at which the class's requests begin their service. */
function overtaken(
  work: Work,
  { begins, ends, atOnce }: Closings,
  higher: Fluid,
  { rate, service, meanService }: RequestClasses['classes'][number],
  preemptive: boolean,
): ClassTimes & { started: Vector } {
  const closing = preemptive ? ends : begins
  const atZero = preemptive ? 0 : sum(atOnce)
  const totalOf = ({ re, im }: ComplexMatrix): Complex => complex((atZero + sum(re.data)) / rate, sum(im.data) / rate)
  // The complex step: the transform at a tiny i h is 1 - i h times the mean, with no subtraction.
  const step = 1e-30 / meanService
  const atStep = drained(work, closing, higher, complex(0, step))
  refuseInaccurate(Math.abs(totalOf(atStep).re - 1))
  const mean = -totalOf(atStep).im / step
  const found = {
    meanWait: preemptive ? mean - meanService : mean,
    started: atOnce.map((each, i) => each + atStep.re.data[i]),
  }
  if (work.K.rows > maxInvertedPhases || service.kind === 'map') return { ...found, response: null, wait: null }

  const transform = memoizedTransform((s) => totalOf(drained(work, closing, higher, s)))
  const typical = found.meanWait + meanService
  const own = invertedDistribution({ transform, positive: 1 - atZero / rate, typical, maxTerms })
  if (preemptive) return { ...found, response: own, wait: null }
  const ph = toPh(service)
  const withService = (s: Complex): Complex => product(transform(s), phTransform(ph, s))
  return {
    ...found,
    wait: own,
    response: invertedDistribution({ transform: withService, positive: 1, typical, maxTerms }),
  }
}

/** MMAP[K]/PH[K]/1 and MAP/MAP/1, first come first served. The queue must be stable. */
export function firstComeTimes(requests: RequestClasses): ClassTimes[] {
  const { down, blocks } = blocksOf(requests)
  const fluid = fluidOf(down, blocks, blocks.length)
  const Psi = fluidPassage(fluid)
  const idle = idleOf(fluid, Psi, utilizationOf(requests.classes))
  const work = workOf(fluid, Psi, idle, new Float64Array(fluid.up.rows))
  const timesOf = unovertaken(work)
  return offsetsOf(blocks).map((offset, k) =>
    timesOf(closingsOf(work, idle, blocks[k], offset), requests.classes[k].rate),
  )
}

/**
 * MMAP[K]/PH[K]/1 with priorities. A class meets the work of itself and of the higher classes. Without pre-emption, a
 * lower request adds its own whenever it begins service at level 0, so the classes are solved from the lowest up.
 */
export function priorityTimes(requests: RequestClasses, preemptive: boolean): ClassTimes[] {
  const { classes } = requests
  const { down, blocks } = blocksOf(requests, !preemptive)
  const offsets = offsetsOf(blocks)
  const begun = new Float64Array(sum(blocks.map(({ up }) => up.rows)))
  let idle: Vector | undefined
  const times: ClassTimes[] = []
  for (let k = classes.length - 1; k >= 0; k--) {
    const fluid = fluidOf(down, blocks, k + 1, !preemptive)
    const Psi = fluidPassage(fluid)
    // Without pre-emption, every class keeps the idle phases of the whole queue, which is solved first.
    if (preemptive || !idle) idle = idleOf(fluid, Psi, utilizationOf(classes.slice(0, k + 1)))
    const work = workOf(fluid, Psi, idle, begun)
    const closings = closingsOf(work, idle, blocks[k], offsets[k])
    if (k === 0) return [unovertaken(work)(closings, classes[0].rate), ...times]
    const { started, ...own } = overtaken(work, closings, fluidOf(down, blocks, k), classes[k], preemptive)
    if (!preemptive) begun.set(leftMultiply(started, blocks[k].alone), offsets[k])
    times.unshift(own)
  }
  return times
}
