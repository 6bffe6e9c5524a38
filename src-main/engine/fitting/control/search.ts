/**
 * Finds the control states of a workload: how many, the slot width, and the HMM. The slot width matters more than the
 * model's family, so it is chosen by checking against replay.
 */
import { practicalCount, tuningLoads } from '@shared/accuracy'
import { limits } from '@shared/limits'
import type { ControlSpec } from '@shared/model-spec'
import { Refusal } from '@shared/refusal'
import type { ControlStates } from '@shared/studies/fit/schema'
import { range, sum } from '../../linalg/vector'
import type { MarkovArrivals } from '../../models/map'
import { surrogateFor } from '../../models/moment-match'
import { meanResponseAtLoad } from '../../queues/model-curves'
import { Random } from '../../simulation/random'
import { replayMeans, tuningInput } from '../../simulation/replay'
import { mean } from '../../statistics/moments'
import { FitBreakdown, shareDone, type EmRun } from '../em'
import type { FitInput } from '../fitter'
import { rankRuns } from '../multi-start'
import { controlChain, controlMmpp } from './build'
import { areDistinct, chosenFit, dwellSlots, fitEachCount, type LevelFit } from './count-levels'
import type { ControlHmm } from './hmm-pass'
import { hmmOfLevels, type Levels } from './levels'
import { candidateWidths, countingSlots, refuseUnsuitableCounts, slotsOf, type Slots } from './slots'
import { hmmStart, trainHmm } from './train'

/** All that a search finds. Either form of model is built from it. */
export interface FoundStates extends Pick<ControlStates, 'slotWidth' | 'widthsTried' | 'choice'> {
  /** Seconds from the window's start to the first slot. */
  slotStart: number
  run: Pick<EmRun<ControlHmm>, 'model' | 'steps' | 'converged' | 'likelihoods'>
  /** The time that the search took. */
  seconds: number
}

export type SearchInput = Pick<FitInput, 'workload' | 'options' | 'service' | 'report'>
export type StatesWanted = Pick<ControlSpec, 'states' | 'sojournPhases'>

/** Makes the model whose latency a slot width is judged by. */
export type ModelOf = (hmm: ControlHmm, slots: Slots) => MarkovArrivals

interface Search extends SearchInput {
  random: Random
  maxSteps: number
  modelOf: ModelOf
  /** The root mean square of a model's log error against replay, as a share. Null if its queue cannot be solved. */
  errorOf(model: MarkovArrivals): number | null
}

/** The maximum number of EM steps for each width while searching. */
const searchSteps = 40
/** Solving a width's queues takes about as long as those steps on this many slots. */
const workOfJudging = 5000
/** A level that lasts fewer slots than this is a burst rather than a level that the slots resolve. */
const minResolvedSlots = 3
/** Slots that do not resolve the levels are tried this many times narrower. */
const narrowing = 8
/** With more levels than this, narrower slots are slow and seldom resolve them. */
const maxLevelsToNarrow = 6

function replayCheck({ workload, options, service }: SearchInput): Search['errorOf'] {
  const everyThird = tuningLoads.filter((_, i) => i % 3 === 2)
  const replay = replayMeans(tuningInput(workload, options.seed), everyThird)
  const loads = everyThird.slice(0, practicalCount(replay))
  const surrogate = surrogateFor(service())
  return (model) => {
    try {
      const squares = loads.map((load, k) => Math.log(meanResponseAtLoad(model, surrogate, load) / replay[k]) ** 2)
      return Math.expm1(Math.sqrt(mean(squares)))
    } catch (error) {
      if (error instanceof Refusal) return null
      throw error
    }
  }
}

type Found = Omit<FoundStates, 'seconds'>

/** Up to `states` states, at the given slot width or else at the one whose brief fit is closest to replay. */
function withGivenNumber(search: Search, states: number, phases: number, widths: number[]): Found {
  const { workload, options, random, maxSteps, report } = search
  // A width's work is counted in slots. The last fit is guessed to take as long as an average width.
  const works = widths.map((width) => workload.gaps.length / workload.info.rate / width + workOfJudging)
  const done = options.slotWidth ? 0 : widths.length / (widths.length + 1)
  function tryWidth(slotWidth: number, i: number): { slotWidth: number; error: number; score: number } {
    const slots = slotsOf(workload, slotWidth)
    const { model } = trainHmm(slots, hmmStart(slots, states, phases), Math.min(searchSteps, maxSteps), (steps) =>
      report((done * (sum(works.slice(0, i)) + (works[i] * steps) / searchSteps)) / sum(works)),
    )
    const error = search.errorOf(search.modelOf(model, slots))
    if (error === null) throw new FitBreakdown()
    return { slotWidth, error, score: -error }
  }
  const tried = options.slotWidth ? [] : rankRuns(widths, tryWidth)
  const slots = slotsOf(workload, options.slotWidth ?? tried[0].slotWidth)
  const starts = options.starts ?? 1
  const [run] = rankRuns(range(0, starts), (k) =>
    trainHmm(slots, hmmStart(slots, states, phases, k > 0 ? random : undefined), maxSteps, (steps, likelihoods) =>
      report(done + ((1 - done) * (k + shareDone(steps, maxSteps))) / starts, likelihoods),
    ),
  )
  const widthsTried = tried
    .map(({ slotWidth, error }) => ({ slotWidth, error }))
    .sort((a, b) => a.slotWidth - b.slotWidth)
  return { slotWidth: slots.width, slotStart: slots.start, widthsTried, run }
}

/** Whether the levels are few, and last long enough for the slots to show them. */
const isResolved = (levels: Levels): boolean =>
  levels.rates.length === 1 ||
  (levels.rates.length <= limits.chosenStates - 2 && dwellSlots(levels).every((dwell) => dwell >= minResolvedSlots))

/** The fit for each number of levels. A long log whose few levels are too brief for its slots gets narrower ones. */
function countLevels({ workload, options, random, maxSteps, report }: Search): { slots: Slots; fits: LevelFit[] } {
  const countIn = (slots: Slots, done: number): { slots: Slots; fits: LevelFit[] } => ({
    slots,
    fits: fitEachCount(slots, {
      maxSteps,
      starts: options.starts ?? 1,
      random,
      report: (fraction) => report(done + 0.3 * fraction),
    }),
  })
  const first = countIn(countingSlots(workload, options.slotWidth), 0)
  const { model } = chosenFit(first.fits)
  if (isResolved(model) || model.rates.length > maxLevelsToNarrow) return first
  const slots = countingSlots(workload, options.slotWidth, narrowing)
  if (slots.width > first.slots.width / 1.5) return first
  const second = countIn(slots, 0.3)
  return isResolved(chosenFit(second.fits).model) ? second : first
}

/**
 * The number of states is chosen in narrow slots. Where those resolve a few lasting levels, these are the states.
 * Otherwise the traffic varies at many time scales, and wider slots are taken if they come closer to replay.
 */
function withChosenNumber(search: Search, phases: number): Found {
  const { workload, options, maxSteps, report, errorOf, modelOf } = search
  const { slots, fits } = countLevels(search)
  const tried = fits.map(({ model, logLikelihood, bic, distinct }) => ({
    states: model.rates.length,
    logLikelihood,
    bic,
    distinct,
    error: errorOf(modelOf(hmmOfLevels(model), slots)),
  }))
  const best = chosenFit(fits)
  const count = best.model.rates.length
  const levels = hmmOfLevels(best.model)
  const resolved = isResolved(best.model)
  const run =
    phases === 1 || count === 1
      ? { ...best, model: levels }
      : trainHmm(slots, hmmOfLevels(best.model, phases), maxSteps, () => report(0.6), { keepRates: true })
  const choice = { slotWidth: slots.width, resolved, tried }
  const narrow = { slotWidth: slots.width, slotStart: slots.start, widthsTried: [], choice, run }
  const wider = candidateWidths(workload).filter((width) => width > 1.5 * slots.width)
  if (resolved || options.slotWidth || wider.length === 0) return narrow

  const wide = withGivenNumber({ ...search, report: (fraction) => report(0.6 + 0.4 * fraction) }, count, phases, wider)
  const errorAt = ({ run: { model }, slotWidth, slotStart }: Found): number =>
    errorOf(modelOf(model, slotsOf(workload, slotWidth, slotStart))) ?? Infinity
  const { rates } = wide.run.model
  return rates.length === count && areDistinct(rates) && errorAt(wide) < errorAt(narrow) ? { ...wide, choice } : narrow
}

/** Slot widths are judged by the MMPP unless `modelOf` is given. */
export function searchStates(
  input: SearchInput,
  { states, sojournPhases }: StatesWanted,
  modelOf?: ModelOf,
): FoundStates {
  const began = performance.now()
  const { workload, options } = input
  refuseUnsuitableCounts(workload, options.slotWidth)
  let check: Search['errorOf'] | undefined
  const search: Search = {
    ...input,
    random: new Random(options.seed, 31),
    maxSteps: options.iterations ?? 400,
    modelOf: modelOf ?? ((hmm, { width }) => controlMmpp(controlChain(hmm, workload.info.rate * width))),
    errorOf: (model) => (check ??= replayCheck(input))(model),
  }
  const found =
    states === 'auto'
      ? withChosenNumber(search, sojournPhases)
      : withGivenNumber(search, states, sojournPhases, candidateWidths(workload))
  return { ...found, seconds: (performance.now() - began) / 1000 }
}
