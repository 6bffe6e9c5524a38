import type { Kind } from '@shared/studies'
import type { Study } from '../study'
import { analyzeStudy } from './analyze'
import { queueTailsStudy } from './analyze-queue-tails'
import { autoscaleStudy } from './autoscale'
import { capacityStudy, whatIfStudy } from './capacity'
import { clusterStudy } from './cluster'
import { diffStudy } from './diff'
import { exportStudy, modelImportStudy } from './export'
import { aggregationStudy, fitStudy, modelMeansStudy } from './fit'
import { aggregationComparisonStudy } from './fit-comparison'
import { forecastStudy } from './forecast'
import { heavyTailsStudy } from './heavy-tails'
import { importPreviewStudy, overviewStudy, profileStudy, traceStudy, workloadStudy } from './inspect'
import { likelihoodStudy } from './likelihood'
import { reportStudy } from './report'
import { schedulingStudy } from './scheduling'
import { serverStudy } from './server'
import { simulateStudy } from './simulate'
import { solveStudy } from './solve'
import { surgeStudy } from './surge'
import { whyStudy } from './why'

/** The runner of each kind of result. */
export const studies: { [K in Kind]: Study<K> } = {
  trace: traceStudy,
  'import-preview': importPreviewStudy,
  profile: profileStudy,
  overview: overviewStudy,
  server: serverStudy,
  workload: workloadStudy,
  comparison: analyzeStudy,
  'queue-tails': queueTailsStudy,
  model: fitStudy,
  aggregation: aggregationStudy,
  'aggregation-comparison': aggregationComparisonStudy,
  'model-means': modelMeansStudy,
  likelihood: likelihoodStudy,
  queue: solveStudy,
  capacity: capacityStudy,
  'what-if': whatIfStudy,
  forecast: forecastStudy,
  autoscale: autoscaleStudy,
  delay: whyStudy,
  diff: diffStudy,
  scheduling: schedulingStudy,
  simulation: simulateStudy,
  cluster: clusterStudy,
  surge: surgeStudy,
  'heavy-tails': heavyTailsStudy,
  report: reportStudy,
  export: exportStudy,
  modelImport: modelImportStudy,
}
