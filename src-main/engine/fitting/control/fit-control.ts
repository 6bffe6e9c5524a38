/** Fits the control-state models of Riska et al.: builds an MMPP or a MAP from the states that search.ts finds. */
import { sharesSearch, type ControlSpec } from '@shared/model-spec'
import { Refusal } from '@shared/refusal'
import { dot, indicesOfPositive, pick, range, sum, times } from '../../linalg/vector'
import type { MarkovArrivals } from '../../models/map'
import { exponential, type Ph } from '../../models/ph'
import type { Random } from '../../simulation/random'
import { aggregate, type Observations } from '../aggregation'
import type { FitInput, Fitted } from '../fitter'
import { fitCoxian } from '../renewal-fitters'
import { controlChain, controlCoxianMap, controlMap, controlMmpp, type ControlChain } from './build'
import { describeStates, stateTimeline } from './describe'
import { decode, type ControlHmm } from './hmm-pass'
import { searchStates, type FoundStates, type ModelOf } from './search'
import { slotsOf, type Slots } from './slots'

interface Built {
  chain: ControlChain
  decoded: Uint8Array
  model: MarkovArrivals
}

/** A state needs this many interarrival times for each Coxian phase; with fewer, they are taken as exponential. */
const minSamplesPerPhase = 25

/** The bins that the states' interarrival times share. */
const stateBins = { method: 'logarithmic', bins: 100 } as const

/** Steps 2 and 3 of the paper's figure 1: fits a Coxian to each state's own interarrival times. */
function fitStateInterarrivals(
  { means, sequence }: Observations,
  { values, symbols, firstGap }: Slots,
  decoded: Uint8Array,
  { states, phases, maxSteps, random }: { states: number; phases: number; maxSteps: number; random: Random },
): Ph[] {
  const histograms = range(0, states).map(() => new Float64Array(means.length))
  for (let t = 0, k = firstGap; t < symbols.length; t++) {
    const histogram = histograms[decoded[t]]
    for (const end = k + values[symbols[t]]; k < end; k++) histogram[sequence[k]]++
  }
  return histograms.map((histogram) => {
    const count = sum(histogram)
    if (count < minSamplesPerPhase * phases) return exponential(1)
    const used = indicesOfPositive(histogram)
    const trace = { means: times(pick(means, used), count / dot(histogram, means)), weights: pick(histogram, used) }
    return fitCoxian(trace, phases, 1, maxSteps, random).model
  })
}

/** Gives the function that builds the spec's form of model from an HMM on some slots. */
function builderOf(
  { workload, random }: FitInput,
  { form, gapPhases: phases }: ControlSpec,
): (hmm: ControlHmm, slots: Slots, coxianSteps: number) => Built {
  let binned: Observations | undefined
  return (hmm, slots, maxSteps) => {
    const chain = controlChain(hmm, workload.info.rate * slots.width)
    const decoded = decode(hmm, slots)
    if (form === 'MMPP') return { chain, decoded, model: controlMmpp(chain) }
    if (phases === 1) return { chain, decoded, model: controlMap(chain) }
    binned ??= aggregate(workload.gaps, stateBins)
    const settings = { states: hmm.rates.length, phases, maxSteps, random }
    return { chain, decoded, model: controlCoxianMap(chain, fitStateInterarrivals(binned, slots, decoded, settings)) }
  }
}

/** `found` are the states, if they have been searched for already. */
export function fitControl(input: FitInput, spec: ControlSpec, found?: FoundStates): Fitted {
  const { workload, options } = input
  if (workload.info.countInterval && spec.gapPhases > 1)
    throw new Refusal(
      'This trace has only counts, so there are no interarrival times to fit a Coxian to; use MMPP(s,Exp) or MMPP(s,HrY).',
    )
  const build = builderOf(input, spec)
  const ownForm: ModelOf = (hmm, slots) => build(hmm, slots, 15).model
  const { slotWidth, slotStart, widthsTried, choice, run } =
    found ?? searchStates(input, spec, sharesSearch(spec, options) ? undefined : ownForm)
  const slots = slotsOf(workload, slotWidth, slotStart)
  const { chain, decoded, model } = build(run.model, slots, 100)
  const states = run.model.rates.length
  const pairs = chain.stateOf.length
  return {
    model,
    // Rates and Coxians, sojourn distributions, and the transitions between states.
    parameters: states * (2 * spec.gapPhases - 1) + (states > 1 ? 2 * pairs - states + states * (states - 2) : 0),
    steps: run.steps,
    converged: run.converged,
    likelihoods: run.likelihoods,
    control: { ...describeStates(run.model, chain, slotWidth), widthsTried, ...(choice && { choice }) },
    timeline: stateTimeline(slots, decoded, workload.info.window.start + slotStart),
    warnings:
      spec.states !== 'auto' && states < spec.states
        ? [
            `The data supports ${states} of the ${spec.states} control states asked for; the rest were unused or alike, and were dropped.`,
          ]
        : [],
  }
}
