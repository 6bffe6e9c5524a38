/** The presenter of each kind of result. */
import type { EndpointNames } from '../endpoint-names'
import { emptyPresentation, type Presentation } from '../presentation'
import { isServiceNote } from '../workload'
import { isKind, type Item, type Kind } from '.'
import { presentAnalysis } from './analyze/present'
import { presentAutoscale } from './autoscale/present'
import { withBaseline, type Baseline } from './baseline'
import { presentCapacity } from './capacity/present'
import { presentCluster } from './cluster/present'
import { presentDiff } from './diff/present'
import { presentAggregation } from './fit/aggregation'
import { presentAggregationComparison } from './fit/comparison'
import { presentModel } from './fit/present'
import { presentForecast } from './forecast/present'
import { presentHeavyTails } from './heavy-tails/present'
import { inputsLine, inputsOf, workloadOf } from './inputs'
import { presentOverview } from './inspect/overview'
import { presentTrace, presentWindow } from './inspect/present'
import { presentLikelihood } from './likelihood/present'
import { presentScheduling } from './scheduling/present'
import { presentServer } from './server/present'
import { presentSimulate } from './simulate/present'
import { presentSolve } from './solve/present'
import { presentSurge } from './surge/present'
import { presentWhy } from './why/present'

/** Every kind must be here. `emptyPresentation` is for a result that only feeds a form or describes a written file. */
const presenters: { [K in Kind]: (item: Item<K>, names?: EndpointNames) => Presentation } = {
  trace: presentTrace,
  'import-preview': emptyPresentation,
  profile: presentWindow,
  overview: ({ result }, names) => presentOverview(result, names),
  workload: emptyPresentation,
  aggregation: presentAggregation,
  'aggregation-comparison': presentAggregationComparison,
  model: presentModel,
  'model-means': emptyPresentation,
  server: ({ result }, names) => presentServer(result, names),
  comparison: presentAnalysis,
  'queue-tails': emptyPresentation,
  likelihood: presentLikelihood,
  queue: presentSolve,
  capacity: ({ result }, names) => presentCapacity(result, names),
  'what-if': ({ result }, names) => presentCapacity(result, names),
  forecast: presentForecast,
  diff: ({ result }, names) => presentDiff(result, names),
  delay: ({ result }, names) => presentWhy(result, names),
  scheduling: (item) => presentScheduling(item),
  simulation: presentSimulate,
  cluster: ({ result }) => presentCluster(result),
  surge: presentSurge,
  autoscale: presentAutoscale,
  'heavy-tails': presentHeavyTails,
  report: emptyPresentation,
  export: emptyPresentation,
  modelImport: emptyPresentation,
}

function baselineOf(item: Item): Baseline | undefined {
  if (!isKind(item, 'server')) return workloadOf(item)
  const { log, learned } = item.result
  return log ? { ...log, rate: learned.measured.rate } : undefined
}

/** `names` are given only for the screen. */
export function present<K extends Kind>(item: Item<K>, names?: EndpointNames): Presentation {
  const told = presenters[item.kind](item, names)
  const baseline = baselineOf(item as Item)
  const shown = baseline ? withBaseline(told, baseline) : told
  const inputs = inputsOf(item)
  if (!inputs) return shown
  const notes = shown.notes.filter((note) => !(inputs.ownService && isServiceNote(note)))
  return { ...shown, inputs: inputsLine(inputs), notes }
}
