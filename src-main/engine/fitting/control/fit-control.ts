/** Fits the control-state models of Riska et al.: builds an MMPP or a MAP from the states that search.ts finds. */
import { sharesSearch, type ControlSpec } from '@shared/model-spec'
import { Refusal } from '@shared/refusal'
import { range, times } from '../../linalg/vector'
import type { MarkovArrivals } from '../../models/map'
import { exponential, type Ph } from '../../models/ph'
import { mean } from '../../statistics/moments'
import { aggregate } from '../aggregation'
import type { FitInput, Fitted } from '../fitter'
import { fitCoxian } from '../renewal-fitters'
import { controlChain, controlCoxianMap, controlMap, controlMmpp, type ControlChain } from './build'
import { describeStates, stateTimeline } from './describe'
import { decode, type ControlHmm } from './hmm-pass'
import { searchStates, type FoundStates, type ModelOf } from './search'
import { forEachInterarrival, slotsOf, type Slots } from './slots'

interface Built {
  chain: ControlChain
  decoded: Uint8Array
  model: MarkovArrivals
}

/** A state needs this many interarrival times for each Coxian phase; with fewer, they are taken as exponential. */
const minSamplesPerPhase = 25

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
  forEachInterarrival(workload, slots, (gap, slot) => slot < decoded.length && byState[decoded[slot]].push(gap))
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

function build(input: FitInput, spec: ControlSpec, slots: Slots, hmm: ControlHmm, coxianSteps: number): Built {
  const chain = controlChain(hmm, input.workload.info.rate * slots.width)
  const decoded = decode(hmm, slots)
  if (spec.form === 'MMPP') return { chain, decoded, model: controlMmpp(chain) }
  if (spec.gapPhases === 1) return { chain, decoded, model: controlMap(chain) }
  const interarrivals = fitStateInterarrivals(input, slots, decoded, hmm.rates.length, spec.gapPhases, coxianSteps)
  return { chain, decoded, model: controlCoxianMap(chain, interarrivals) }
}

/** `found` are the states, if they have been searched for already. */
export function fitControl(input: FitInput, spec: ControlSpec, found?: FoundStates): Fitted {
  const { workload, options } = input
  if (workload.info.countInterval && spec.gapPhases > 1)
    throw new Refusal(
      'This trace has only counts, so there are no interarrival times to fit a Coxian to; use MMPP(s,Exp) or MMPP(s,HrY).',
    )
  const ownForm: ModelOf = (hmm, slots) => build(input, spec, slots, hmm, 15).model
  const { slotWidth, slotStart, widthsTried, choice, run } =
    found ?? searchStates(input, spec, sharesSearch(spec, options) ? undefined : ownForm)
  const slots = slotsOf(workload, slotWidth, slotStart)
  const { chain, decoded, model } = build(input, spec, slots, run.model, 100)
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
