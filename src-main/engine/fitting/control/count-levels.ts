/** Chooses the number of levels: fits one, two and more, and takes the least BIC of those whose levels are distinct. */
import { limits } from '@shared/limits'
import { entry, rowSums } from '../../linalg/matrix'
import { pick, range, sum, type Vector } from '../../linalg/vector'
import type { Random } from '../../simulation/random'
import type { EmRun } from '../em'
import { rankRuns } from '../multi-start'
import { lastingAt, merged, split, steadyCounts } from './level-starts'
import { fitLevels, type Levels } from './levels'
import type { Slots } from './slots'
import { hmmStart } from './train'

export interface LevelFit extends EmRun<Levels> {
  /** Of the slots' counts. */
  logLikelihood: number
  bic: number
  /** Whether every level is one of its own: neither alike another, nor a mark of switches. */
  distinct: boolean
}

export interface CountSettings {
  /** The max number of E-steps of each start. */
  maxSteps: number
  /** Starts beyond the first are random. */
  starts: number
  random: Random
  report(fraction: number): void
}

/** Rates closer than this ratio are one level. Two such states only describe how long the traffic stays at it. */
const minRatio = 1.1
/** Rates must also be this many standard errors apart. */
const minStandardErrors = 4
/** Every start gets this many E-steps, and only the best goes on. */
const screeningSteps = 7
/** The search ends after this many numbers in a row that were no better. */
const patience = 2

/** The first level whose rate cannot be told from the next one's, or -1. */
function firstTwin({ rates, moves }: Levels): number {
  const slots = rowSums(moves)
  return range(0, rates.length - 1).findIndex((i) => {
    const error = Math.sqrt(rates[i + 1] * (1 / slots[i] + 1 / slots[i + 1]))
    return rates[i + 1] < minRatio * rates[i] || rates[i + 1] - rates[i] < minStandardErrors * error
  })
}

/** The mean number of slots in a visit to each level. */
export const dwellSlots = ({ moves }: Levels): Vector =>
  rowSums(moves).map((slots, i) => slots / (slots - entry(moves, i, i)))

/**
 * Whether some levels only stand for slots with several switches, which slot-counts.ts leaves out: they are rare, last
 * about one slot, and lie between levels that all last longer.
 */
function marksSwitches(levels: Levels): boolean {
  const dwells = dwellSlots(levels)
  const slots = rowSums(levels.moves)
  const brief = range(1, dwells.length - 1).filter((i) => dwells[i] < 1.5)
  return (
    brief.length > 0 &&
    sum(pick(slots, brief)) < 0.15 * sum(slots) &&
    dwells.every((dwell, i) => dwell >= 2 || brief.includes(i))
  )
}

export const areDistinct = (rates: Vector): boolean =>
  rates.every((rate, i) => i === 0 || rate >= minRatio * rates[i - 1])

export const chosenFit = (fits: readonly LevelFit[]): LevelFit =>
  fits.filter(({ distinct }) => distinct).reduce((best, fit) => (fit.bic < best.bic ? fit : best))

/** The best fit found for one level, for two, and so on until more are no better. */
export function fitEachCount(slots: Slots, { maxSteps, starts, random, report }: CountSettings): LevelFit[] {
  const fits: LevelFit[] = []
  const { length } = slots.symbols
  const onStep = (): void => report((fits.length / limits.chosenStates) ** 2)

  function bestFrom(candidates: Levels[]): LevelFit {
    const [first] = rankRuns(candidates, (start) => fitLevels(slots, start, Math.min(screeningSteps, maxSteps), onStep))
    const rest = first.steps < maxSteps ? fitLevels(slots, first.model, maxSteps - first.steps, onStep) : null
    const run = rest ? { ...rest, steps: first.steps + rest.steps } : first
    const logLikelihood = run.score * length
    // m rates, and m (m - 1) probabilities of moving.
    const bic = run.model.rates.length ** 2 * Math.log(length) - 2 * logLikelihood
    return { ...run, logLikelihood, bic, distinct: firstTwin(run.model) < 0 && !marksSwitches(run.model) }
  }

  const peaks = Float64Array.from(steadyCounts(slots, limits.chosenStates))
  fits.push(bestFrom([lastingAt(hmmStart(slots, 1, 1).rates)]))
  for (let m = 2; m <= limits.chosenStates && m - chosenFit(fits).model.rates.length <= patience; m++) {
    const fewer = fits[m - 2]
    const fit = bestFrom([
      ...range(0, m - 1).map((s) => split(fewer.model, s)),
      ...range(0, starts).map((k) => lastingAt(hmmStart(slots, m, 1, k > 0 ? random : undefined).rates)),
      ...(peaks.length >= m ? [lastingAt(peaks.slice(0, m).sort())] : []),
    ])
    fits.push(fit)
    // A great gain from a level that is not distinct means that the fit with one fewer was stuck at a local maximum.
    if (firstTwin(fit.model) < 0 || fit.bic > fewer.bic) continue
    const again = bestFrom([merged(fit.model, firstTwin(fit.model))])
    if (again.bic < fewer.bic && (again.distinct || !fewer.distinct)) fits[m - 2] = again
  }
  return fits
}
