/** The names by which users ask for a model, such as "MAP(6)" or "MAP(10,Cox2,Hr4)". */
import { limits } from './limits'
import { Refusal } from './refusal'

const orderedFamilies = ['PH', 'Cox', 'Hr', 'HErlang', 'MAP', 'MMPP', 'ErHMM'] as const
export type OrderedFamily = (typeof orderedFamilies)[number]

export interface ControlSpec {
  family: 'control'
  form: 'MMPP' | 'MAP'
  /** The max number, or "auto" to choose it from the data. */
  states: number | 'auto'
  /**
   * Phases of each state's Coxian interarrival times and of its hyperexponential duration ("sojourn"); 1 is
   * exponential.
   */
  gapPhases: number
  sojournPhases: number
}

export type ModelSpec =
  | { family: 'Poisson' }
  | { family: 'Calibrated' }
  | { family: 'Moments'; count: 2 | 3 }
  | { family: OrderedFamily; order: number }
  | ControlSpec

export const specGrammar =
  'Poisson, PH(n), Cox(n), Hr(n), HErlang(n), Moments(2|3), MAP(n), MMPP(n), ErHMM(n), MMPP(s,Exp|HrY), MAP(s,Exp|CoxY,Exp|HrY) or Calibrated, where s is a number of states or auto'

function bounded(digits: string | undefined, max: number, what: string): number {
  const value = Number(digits ?? 1)
  if (value >= 1 && value <= max) return value
  throw new Refusal(`A model cannot have ${digits} ${what}; choose from 1 to ${max}.`)
}

function controlSpec(form: ControlSpec['form'], states: string, gap?: string, sojourn?: string): ControlSpec {
  return {
    family: 'control',
    form,
    states: states === 'auto' ? states : bounded(states, limits.controlStates, 'control states'),
    gapPhases: bounded(gap, limits.controlPhases, 'phases in the interarrival distribution of a state'),
    sojournPhases: bounded(sojourn, limits.controlPhases, 'phases in the duration of a state'),
  }
}

export function parseModelSpec(text: string): ModelSpec {
  const spec = text.replace(/\s/g, '').toLowerCase()
  if (spec === 'poisson') return { family: 'Poisson' }
  if (spec === 'calibrated') return { family: 'Calibrated' }
  const [, name, order] = /^(\w+)\((\d+)\)$/.exec(spec) ?? []
  if (name === 'moments' && (order === '2' || order === '3')) return { family: 'Moments', count: order === '2' ? 2 : 3 }
  const family = orderedFamilies.find((candidate) => candidate.toLowerCase() === name)
  if (family) return { family, order: bounded(order, limits.fittedOrder, 'phases') }
  const mmpp = /^mmpp\((\d+|auto),(?:exp|hr(\d+))\)$/.exec(spec)
  if (mmpp) return controlSpec('MMPP', mmpp[1], undefined, mmpp[2])
  const map = /^map\((\d+|auto),(?:exp|cox(\d+)),(?:exp|hr(\d+))\)$/.exec(spec)
  if (map) return controlSpec('MAP', map[1], map[2], map[3])
  throw new Refusal(`"${text}" is not a model that Caudal knows; use ${specGrammar}.`)
}

export function formatModelSpec(spec: ModelSpec): string {
  if (spec.family === 'Poisson' || spec.family === 'Calibrated') return spec.family
  if (spec.family === 'Moments') return `Moments(${spec.count})`
  if (spec.family !== 'control') return `${spec.family}(${spec.order})`
  const nameWithPhases = (name: string, phases: number): string => (phases === 1 ? 'Exp' : `${name}${phases}`)
  const gap = spec.form === 'MAP' ? `${nameWithPhases('Cox', spec.gapPhases)},` : ''
  return `${spec.form}(${spec.states},${gap}${nameWithPhases('Hr', spec.sojournPhases)})`
}

/** What `analyze` fits unless told otherwise. */
export const defaultModels = [
  { spec: 'Poisson', meaning: 'Purely random arrivals, as the textbook formulas assume.' },
  {
    spec: 'PH(4)',
    meaning: 'The true mix of short and long interarrival times, in random order: no bursts.',
  },
  {
    spec: 'MAP(6)',
    meaning: 'The likeliest model of the interarrival times and their order: short bursts.',
  },
  {
    spec: 'MMPP(10,Hr2)',
    meaning: 'Random arrivals whose rate moves between up to ten levels: long bursts.',
  },
  {
    spec: 'MAP(10,Cox2,Hr2)',
    meaning: 'The same levels, each with its own mix of interarrival times.',
  },
  {
    spec: 'Calibrated',
    meaning: 'Bursts at several time scales, tuned to the latency that they cause. Usually the best.',
  },
] as const

/** A trace of counts has no interarrival times to fit a distribution to. */
export const defaultSpecs = (countsOnly: boolean): ModelSpec[] =>
  defaultModels.map(({ spec }) => parseModelSpec(spec)).filter((spec) => !(countsOnly && fitsInterarrivals(spec)))

/** Whether a model is fitted to single interarrival times, which a trace of counts does not have. */
export function fitsInterarrivals(spec: ModelSpec): boolean {
  if (spec.family === 'control') return spec.gapPhases > 1
  return spec.family !== 'Poisson' && spec.family !== 'Calibrated'
}

/** Whether a control-state model has the states of its MMPP, so that one search serves both forms. */
export const sharesSearch = ({ form, states }: ControlSpec, options: { statesOfMmpp?: boolean }): boolean =>
  form === 'MMPP' || states === 'auto' || options.statesOfMmpp === true
