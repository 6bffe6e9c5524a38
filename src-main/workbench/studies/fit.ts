import { parseModelSpec, sharesSearch, type ModelSpec } from '@shared/model-spec'
import { progressWithin, type OnProgress } from '@shared/progress'
import type { FitOptions } from '@shared/studies/fit/schema'
import { windowWarnings } from '@shared/windows'
import type { WorkloadInfo } from '@shared/workload'
import type { TaskInput, TaskOutput } from '../../jobs/tasks'
import { givenWorkers, serverWorkload } from '../server-workload'
import type { Study } from '../study'
import type { StudyContext, WorkloadHandle } from '../study-context'

/** A workload's description for a model, which unlike a replay needs a steady rate. */
export function modelledInfo({ info, summary }: WorkloadHandle): WorkloadInfo {
  return { ...info, warnings: [...new Set([...info.warnings, ...windowWarnings(summary, info.window)])] }
}

/** The options of one fit. Only Calibrated is tuned for a number of workers. */
export function optionsFor(
  { family }: ModelSpec,
  { workers: _given, ...options }: FitOptions,
  workers: number,
): FitOptions {
  return family === 'Calibrated' && workers > 1 ? { ...options, workers } : options
}

/** Fits a model. The search for control states is memoized, so that the MMPP and the MAP come from one. */
async function fitModel(
  context: StudyContext,
  request: TaskInput<'fitArrivals'>,
  report: OnProgress,
): Promise<TaskOutput<'fitArrivals'>> {
  const { workload, spec, options, service } = request
  if (spec.family !== 'control' || !sharesSearch(spec, options)) return context.task('fitArrivals', request, report)
  const wanted = { states: spec.states, sojournPhases: spec.sojournPhases }
  const search = { workload, wanted, service, options: { ...options, statesOfMmpp: undefined } }
  const states = await context.memoizedTask('findStates', search, progressWithin(report, 0, 0.9))
  return context.task('fitArrivals', { ...request, states }, progressWithin(report, 0.9, 1))
}

export const fitStudy: Study<'model'> = {
  title: 'Fit a model',
  async run(context, { workload: selection, spec: text, options: given }) {
    const spec = parseModelSpec(text)
    const served = await serverWorkload(context, selection, { steady: true })
    const options = optionsFor(spec, given, givenWorkers(selection, given, served.info))
    // A likelihood fit describes every logged arrival. Calibrated is tuned to those that reach the server's limit.
    const fitted = served.info.server && spec.family !== 'Calibrated' ? await context.workload(selection) : served
    const service = await context.memoizedTask('fitService', served.ref)
    const request = { workload: fitted.ref, spec, options, service: fitted === served ? service : undefined }
    const fit = await fitModel(context, request, context.report)
    const { requests, rate, gapScv, firstArrival } = fitted.info
    const workload = { ...modelledInfo(served), requests, rate, gapScv, firstArrival }
    return {
      name: fit.spec,
      settings: { workload: selection, spec: text, options },
      result: { ...fit, service, workload },
    }
  },
}

export const aggregationStudy: Study<'aggregation'> = {
  title: 'Aggregate a trace',
  transient: true,
  async run(context, settings) {
    const { ref: workload, info } = await context.workload(settings.workload)
    const report = await context.task('aggregationReport', { workload, settings: settings.aggregation })
    return { name: 'Aggregation', result: { ...report, fromCounts: info.countInterval !== null } }
  },
}

export const modelMeansStudy: Study<'model-means'> = {
  title: 'Read a model',
  transient: true,
  async run(context, { modelId }) {
    const { name, result } = await context.item(modelId, 'model')
    return { name, result: await context.task('meansOf', { arrival: result.model, service: result.service.law }) }
  },
}
