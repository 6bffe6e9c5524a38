/**
 * Fits the control-state models of Riska et al. The slot width matters more than the family, so it is chosen by
 * checking against replay.
 */
import { practicalCount, tuningLoads } from '@shared/accuracy'
import type { ControlSpec } from '@shared/model-spec'
import { Refusal } from '@shared/refusal'
import { formatSeconds } from '@shared/units'
import type { Workload } from '@shared/workload'
import { geometricGrid, range, times } from '../../linalg/vector'
import type { MarkovArrivals } from '../../models/map'
import { surrogateFor } from '../../models/moment-match'
import { exponential, type Ph } from '../../models/ph'
import { meanResponseAtLoad } from '../../queues/model-curves'
import { replayMeans, tuningInput } from '../../simulation/replay'
import { mean } from '../../statistics/moments'
import { aggregate } from '../aggregation'
import { FitBreakdown, type EmRun } from '../em'
import type { FitInput, Fitted } from '../fitter'
import { rankRuns } from '../multi-start'
import { fitCoxian } from '../renewal-fitters'
import { controlChain, controlCoxianMap, controlMap, controlMmpp, type ControlChain } from './build'
import { describeStates, stateTimeline } from './describe'
import { decode, type ControlHmm } from './hmm-pass'
import { forEachInterarrival, minSlots, slotsOf, type Slots } from './slots'
import { hmmStart, trainHmm } from './train'

interface Built {
  slots: Slots
  run: EmRun<ControlHmm>
  chain: ControlChain
  decoded: Uint8Array
  model: MarkovArrivals
}

/**
 * The maximum number of slots while searching. More are slow, and such short states add little to the interarrival fit.
 */
const maxSearchSlots = 30_000
/** The maximum number of EM steps for each width while searching. */
const searchSteps = 40
/** A state needs this many interarrival times for each Coxian phase; with fewer, they are taken as exponential. */
const minSamplesPerPhase = 25

/** Widths about a factor of three apart. A trace of counts allows only multiples of its interval. */
function candidateWidths({ gaps, info }: Workload): number[] {
  const span = gaps.length / info.rate
  const narrowest = Math.max(info.countInterval ?? 2 / info.rate, span / maxSearchSlots)
  const widest = Math.max(narrowest, span / 60)
  const widths = geometricGrid(narrowest, widest, 1 + Math.round(Math.log(widest / narrowest) / Math.log(3)))
  const { countInterval } = info
  return [
    ...new Set(
      widths.map((width) =>
        countInterval ? countInterval * Math.ceil(width / countInterval - 1e-9) : Number(width.toPrecision(2)),
      ),
    ),
  ]
}

/** Steps 2 and 3 of the paper's figure 1: fits a Coxian to each state's own interarrival times. */
function fitStateInterarrivals(
  { workload, random }: FitInput,
  slots: Slots,
  decoded: Uint8Array,
  states: number,
  phases: number,
  maxSteps: number,
): Ph[] {
  const byState = range(0, states).map((): number[] => [])
  forEachInterarrival(workload, slots.width, (gap, slot) => slot < decoded.length && byState[decoded[slot]].push(gap))
  return byState.map((list) => {
    const gaps = Float64Array.from(list)
    if (gaps.length < minSamplesPerPhase * phases || !(mean(gaps) > 0)) return exponential(1)
    return fitCoxian(
      aggregate(times(gaps, 1 / mean(gaps)), { method: 'logarithmic', bins: 80 }),
      phases,
      1,
      maxSteps,
      random,
    ).model
  })
}

function build(input: FitInput, spec: ControlSpec, slots: Slots, run: EmRun<ControlHmm>, coxianSteps: number): Built {
  const chain = controlChain(run.model, input.workload.info.rate * slots.width)
  const decoded = decode(run.model, slots)
  const built = { slots, run, chain, decoded }
  if (spec.form === 'MMPP') return { ...built, model: controlMmpp(chain) }
  if (spec.gapPhases === 1) return { ...built, model: controlMap(chain) }
  return {
    ...built,
    model: controlCoxianMap(
      chain,
      fitStateInterarrivals(input, slots, decoded, run.model.rates.length, spec.gapPhases, coxianSteps),
    ),
  }
}

/** Each width's briefly fitted model, with the root mean square of its log error against replay; best first. */
function searchWidths(input: FitInput, spec: ControlSpec, maxSteps: number): (Built & { score: number })[] {
  const { workload, options, report } = input
  const everyThird = tuningLoads.filter((_, i) => i % 3 === 2)
  const replay = replayMeans(tuningInput(workload, options.seed), everyThird)
  const loads = everyThird.slice(0, practicalCount(replay))
  const service = surrogateFor(input.service())
  const widths = candidateWidths(workload)
  return rankRuns(widths, (width, i) => {
    const slots = slotsOf(workload, width)
    const run = trainHmm(slots, hmmStart(slots, spec.states, spec.sojournPhases), Math.min(searchSteps, maxSteps), () =>
      report((0.7 * i) / widths.length),
    )
    const built = build(input, spec, slots, run, 15)
    try {
      return {
        ...built,
        score: -Math.sqrt(
          mean(loads.map((load, k) => Math.log(meanResponseAtLoad(built.model, service, load) / replay[k]) ** 2)),
        ),
      }
    } catch (error) {
      throw error instanceof Refusal ? new FitBreakdown() : error
    }
  })
}

function refuseUnsuitableCounts(
  { gaps, info: { countInterval, rate } }: Workload,
  spec: ControlSpec,
  width?: number,
): void {
  if (!countInterval) return
  if (spec.gapPhases > 1)
    throw new Refusal(
      'This trace has only counts, so there are no interarrival times to fit a Coxian to; use MMPP(s,Exp) or MMPP(s,HrY).',
    )
  if (gaps.length / rate < (minSlots + 1) * countInterval)
    throw new Refusal(
      `This trace has too few counted intervals for control states; use one with more than ${minSlots + 1}.`,
    )
  if (width && Math.abs(width / countInterval - Math.max(1, Math.round(width / countInterval))) > 1e-6) {
    throw new Refusal(
      `This trace has counts for every ${formatSeconds(countInterval)}; choose a slot width that is a multiple of that.`,
    )
  }
}

export function fitControl(input: FitInput, spec: ControlSpec): Fitted {
  const { workload, options, random, report } = input
  refuseUnsuitableCounts(workload, spec, options.slotWidth)
  const maxSteps = options.iterations ?? 400
  const tried = options.slotWidth ? [] : searchWidths(input, spec, maxSteps)
  const slots = tried[0]?.slots ?? slotsOf(workload, options.slotWidth ?? 0)
  const starts = options.starts ?? 1
  const done = tried.length > 0 ? 0.7 : 0
  const [run] = rankRuns(range(0, starts), (k) =>
    trainHmm(
      slots,
      hmmStart(slots, spec.states, spec.sojournPhases, k > 0 ? random : undefined),
      maxSteps,
      (steps, likelihoods) => report(done + ((1 - done) * (k + Math.sqrt(steps / maxSteps))) / starts, likelihoods),
    ),
  )
  const { chain, decoded, model } = build(input, spec, slots, run, 100)
  const states = run.model.rates.length
  const pairs = chain.stateOf.length
  const widthsTried = tried
    .map(({ slots: { width }, score }) => ({ slotWidth: width, error: Math.expm1(-score) }))
    .sort((a, b) => a.slotWidth - b.slotWidth)
  return {
    model,
    // Rates and Coxians, sojourn distributions, and the transitions between states.
    parameters: states * (2 * spec.gapPhases - 1) + (states > 1 ? 2 * pairs - states + states * (states - 2) : 0),
    steps: run.steps,
    converged: run.converged,
    likelihoods: run.likelihoods,
    control: { ...describeStates(run.model, chain, slots.width), widthsTried },
    timeline: stateTimeline(slots, decoded, workload.info.window.start),
    warnings:
      states < spec.states
        ? [
            `The data supports ${states} of the ${spec.states} control states asked for; the rest were unused or alike, and were dropped.`,
          ]
        : [],
  }
}
