/**
 * The wait in MAP/PH/c/K. A request admitted behind n waiting ones waits for n + 1 departures, so the transform is
 * the sum over n of found(n) X M^n 1, with X = (s I - moves)^(-1) finish and M = start X. It is inverted numerically,
 * which unlike uniformization costs no more when the service rates lie far apart.
 */
import { clamp } from '@shared/clamp'
import { formatCount, formatNumber } from '@shared/units'
import { complex, product, type Complex } from '../linalg/complex'
import { asComplex, complexProduct, complexSum, resolventTimes, type ComplexMatrix } from '../linalg/complex-matrix'
import { memoizedTransform } from '../linalg/laplace'
import { asColumn, identity, leftMultiply, zeros } from '../linalg/matrix'
import { dot, filled, sum, times, type Vector } from '../linalg/vector'
import { phMean, phSpedUp, phTransform } from '../models/ph'
import { invertedDistribution } from './inverted-distribution'
import { halves, innerRewards, plus, rewardColumn, type SolvedRange } from './level-range'
import type { MapPhC } from './map-ph-c'
import type { QueueTimesOf } from './queue-times'
import type { TimeDistribution } from './time-distribution'
import type { BusyWorkers } from './worker-pool'

/** 2^power consecutive levels. `found` is the share of admitted requests that find one of them, by worker state. */
interface Group {
  power: number
  found: Vector
}

/** A probability under this adds nothing to a sum of doubles near 1. */
const negligible = 1e-18

/**
 * Groups the levels, so that a long queue costs less. Levels near either end stay single. Further in, a group covers
 * at most one part in `fineness` of its distance to the nearer end, and its exact probability is spread evenly over
 * it. `coarse` says whether that approximation was used.
 */
function groupsOf(
  { blocks, admitted }: MapPhC,
  whole: SolvedRange,
  fineness: number,
): { groups: Group[]; coarse: boolean } {
  const groups: Group[] = []
  let coarse = false
  function visit(solvedRange: SolvedRange, from: number): void {
    const { length } = solvedRange.levelRange
    const power = Math.round(Math.log2(length))
    const reward = plus(leftMultiply(solvedRange.low, blocks.rewards), innerRewards(solvedRange))
    const found = times(reward.subarray(rewardColumn.others), 1 / (admitted * length))
    const empty = sum(found) * length < negligible
    const fine = length * fineness <= Math.min(from, whole.levelRange.length - from - length)
    const parts = 2 ** power === length && (empty || fine) ? null : halves(solvedRange)
    if (!parts) {
      coarse ||= length > 1 && !empty
      groups.push({ power, found })
      return
    }
    visit(parts[0], from)
    visit(parts[1], from + parts[0].levelRange.length)
  }
  visit(whole, 0)
  return { groups, coarse }
}

/** E[exp(-s W); W > 0]. */
function waitTransform(pool: BusyWorkers, groups: Group[], s: Complex): Complex {
  const X = resolventTimes(s, pool.moves, pool.finish)
  const size = X.re.cols
  // For each power: M^(2^power), and the sum of the lower powers of M.
  const steps = [complexProduct(asComplex(pool.start), X)]
  const sums = [asComplex(identity(size))]
  let y = asComplex(asColumn(filled(size, 1)))
  let next = asComplex(zeros(size, 1))
  // For each power: the sum over its groups of found' times y', where y is M^n 1 at the group's first level.
  const weights: ComplexMatrix[] = []
  for (const { power, found } of groups) {
    for (let j = steps.length - 1; j < power; j++) {
      sums.push(complexSum(sums[j], complexProduct(sums[j], steps[j])))
      steps.push(complexProduct(steps[j], steps[j]))
    }
    addOuterInto((weights[power] ??= asComplex(zeros(found.length, size))), found, y)
    if (applyInto(next, steps[power], y) < negligible) break
    const held = y
    y = next
    next = held
  }
  let re = 0
  let im = 0
  weights.forEach((weight, power) => {
    const reach = complexProduct(X, sums[power])
    re += dot(weight.re.data, reach.re.data) - dot(weight.im.data, reach.im.data)
    im += dot(weight.re.data, reach.im.data) + dot(weight.im.data, reach.re.data)
  })
  return complex(re, im)
}

function addOuterInto({ re, im }: ComplexMatrix, column: Vector, row: ComplexMatrix): void {
  for (let i = 0, at = 0; i < re.rows; i++) {
    for (let j = 0; j < re.cols; j++, at++) {
      re.data[at] += column[i] * row.re.data[j]
      im.data[at] += column[i] * row.im.data[j]
    }
  }
}

/** Writes M y into `result`, and returns the sum of the absolute values of its parts. */
function applyInto(result: ComplexMatrix, { re, im }: ComplexMatrix, y: ComplexMatrix): number {
  let size = 0
  for (let i = 0, at = 0; i < re.rows; i++) {
    let p = 0
    let q = 0
    for (let j = 0; j < re.cols; j++, at++) {
      p += re.data[at] * y.re.data[j] - im.data[at] * y.im.data[j]
      q += re.data[at] * y.im.data[j] + im.data[at] * y.re.data[j]
    }
    result.re.data[i] = p
    result.im.data[i] = q
    size += Math.abs(p) + Math.abs(q)
  }
  return size
}

/** What one group adds to the cost of a value of the transform, in multiplications. */
const groupCostOf = ({ finish }: BusyWorkers): number => finish.data.length + 10

export function finiteQueueTimes(queue: MapPhC, solvedRange: SolvedRange): QueueTimesOf {
  const { pool, blocks, unit, meanWaiting, admitted } = queue
  const fineness = Math.round(clamp(Math.min(2e7 / blocks.within.data.length, 4e4 / groupCostOf(pool)), 128, 2048))
  const { groups, coarse } = groupsOf(queue, solvedRange, fineness)
  return groupedQueueTimes({ pool, unit, meanWait: meanWaiting / admitted, groups, ...(coarse && { fineness }) })
}

/** A solved queue with a limit. Its unit of time is `unit` seconds. */
interface GroupedQueue {
  pool: BusyWorkers
  unit: number
  meanWait: number
  /** The levels at which an admitted request waits, from the lowest. */
  groups: Group[]
  /** Given if some levels were treated alike; see `groupsOf`. */
  fineness?: number
}

export function groupedQueueTimes({ pool, unit, meanWait, fineness, groups: all }: GroupedQueue): QueueTimesOf {
  const groups = all.slice(0, all.findLastIndex(({ found }) => sum(found) > negligible ** 2) + 1)
  const waiting = Math.min(1, sum(groups.map(({ power, found }) => sum(found) * 2 ** power)))
  const maxTerms = clamp(3e8 / (groups.length * groupCostOf(pool) + pool.moves.rows ** 3 + 2000), 400, 20_000)
  const memoized = memoizedTransform((s) => waitTransform(pool, groups, s))

  return (serviceInSeconds, share) => {
    const service = phSpedUp(serviceInSeconds, unit)
    function transform(s: Complex): Complex {
      const { re, im } = memoized(s)
      return complex(1 - share * (waiting - re), share * im)
    }
    const wait = invertedDistribution({ transform, positive: share * waiting, typical: meanWait / waiting, maxTerms })
    const response = invertedDistribution({
      transform: (s) => product(transform(s), phTransform(service, s)),
      positive: 1,
      typical: share * meanWait + phMean(service),
      maxTerms,
    })
    const inSeconds = (time: TimeDistribution): TimeDistribution => ({
      tail: (t) => (time === wait && waiting === 0 ? 0 : time.tail(t / unit)),
      quantile: (level) => unit * time.quantile(level),
    })
    function warnings(): string[] {
      const truncationError = Math.max(wait.truncationError(), response.truncationError())
      return [
        fineness !== undefined &&
          `With so large a queue limit, percentiles and tails of the wait and latency treat queue lengths within one part in ${formatCount(fineness)} alike; means, rejections and queue lengths are exact.`,
        truncationError > 1e-7 &&
          `The queue is so often full that waits hardly vary, and the probability of a longer wait may be out by about ${formatNumber(truncationError, 1)}.`,
      ].filter((text) => text !== false)
    }
    return { wait: inSeconds(wait), response: inSeconds(response), warnings }
  }
}
