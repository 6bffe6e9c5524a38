/** The N-Burst source (Schwefel and Lipsky 2001): N sources that send at a peak rate during power-tailed ON periods. */
import type { NBurstProcess } from '@shared/distributions'
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { formatNumber } from '@shared/units'
import { counted } from '@shared/wording'
import { diagonal, zeros } from '../linalg/matrix'
import { range, sum, type Vector } from '../linalg/vector'
import { mapOf, type MarkovArrivals } from './map'
import type { Ph } from './ph'
import { powerTailPh } from './power-tail'

export const onPeriod = (distribution: NBurstProcess): Ph => powerTailPh({ ...distribution, mean: distribution.meanOn })

/** The share of the time that one source is ON. */
export const onShare = ({ meanOn, meanOff }: NBurstProcess): number => meanOn / (meanOn + meanOff)

export const nBurstRate = (distribution: NBurstProcess): number =>
  distribution.sources * distribution.peakRate * onShare(distribution)

/** The share of the time that one source spends in each ON phase, and last in OFF. */
export function sourceShares(distribution: NBurstProcess): Vector {
  const { alpha, exits } = onPeriod(distribution)
  const times = [...alpha.map((weight, i) => weight / exits[i]), distribution.meanOff]
  return Float64Array.from(times, (time) => time / (distribution.meanOn + distribution.meanOff))
}

/** C(N + T, T): the ways to spread N sources over T phases and OFF. */
export const nBurstStates = ({ sources, phases }: Pick<NBurstProcess, 'sources' | 'phases'>): number =>
  Math.round(range(1, phases + 1).reduce((count, k) => (count * (sources + k)) / k, 1))

/** Every list of counts, one for each ON phase, that sums to at most `sources`. */
function onCounts(sources: number, phases: number): number[][] {
  if (phases === 0) return [[]]
  return range(0, sources + 1).flatMap((count) => onCounts(sources - count, phases - 1).map((rest) => [count, ...rest]))
}

/** The lumped MMPP, whose state is the number of sources in each ON phase. In state 0 all are OFF. */
export function nBurstMap(distribution: NBurstProcess): MarkovArrivals {
  const order = nBurstStates(distribution)
  if (order > limits.matrixOrder) {
    throw new Refusal(
      `An N-Burst of ${counted(distribution.sources, 'source')} and ${counted(distribution.phases, 'phase')} has ${formatNumber(order)} states, and this method allows ${formatNumber(limits.matrixOrder)}; use fewer sources or phases, or the method "simulation".`,
    )
  }
  const { alpha, exits } = onPeriod(distribution)
  const states = onCounts(distribution.sources, distribution.phases)
  const indices = new Map(states.map((counts, index) => [counts.join(), index]))
  const moves = zeros(order)
  states.forEach((counts, lower) =>
    counts.forEach((count, i) => {
      const upper = indices.get(counts.with(i, count + 1).join())
      if (upper === undefined) return
      moves.data[lower * order + upper] = ((distribution.sources - sum(counts)) * alpha[i]) / distribution.meanOff
      moves.data[upper * order + lower] = (count + 1) * exits[i]
    }),
  )
  return mapOf(moves, diagonal(states.map((counts) => sum(counts) * distribution.peakRate)))
}
