/** Prepares a capacity study with stated or assumed service times: on replay of the log, a traffic model, or distributions. */
import type { Distribution } from '@shared/distributions'
import { parseModelSpec } from '@shared/model-spec'
import { Refusal } from '@shared/refusal'
import type { Item } from '@shared/studies'
import { hasCycle } from '@shared/studies/baseline'
import { isRare, targetsOf, type CapacitySettings, type Plan } from '@shared/studies/capacity/schema'
import type { ServiceFit } from '@shared/studies/fit/schema'
import { unusedLimitSentence } from '@shared/studies/server/wording'
import { sentences } from '@shared/wording'
import type { WorkloadSelection } from '@shared/workload'
import { unusedLimitWarning } from '../server-workload'
import type { StudyContext, WorkloadHandle } from '../study-context'
import { modelFor, suits, tuningWarning, workersOf } from './capacity-model'
import type { Prepared, Source } from './capacity-tasks'

/** The share of the progress bar that fitting the service times takes. */
const serviceShare = 0.05

/** The most workers that a fit takes. */
const maxTunedWorkers = 100_000

const assumedScale =
  'No service time is known, so one was assumed: only utilisations, and latencies as multiples of it, mean anything.'

type StatedServer = Pick<CapacitySettings, 'meanService' | 'serviceScv' | 'nodeCount' | 'balancer'>

/** The service times that a typed mean and variability state together. */
export function typedService({ meanService: mean, serviceScv: scv }: StatedServer): Distribution | null {
  if (scv === undefined) return null
  if (mean === undefined) throw new Refusal('A variability needs a mean service time to go with it; give that too.')
  return { kind: 'moments', mean, scv }
}

/** What the log or the user says of the server that a plan with stated service times does not use. */
export function unusedInputs(settings: StatedServer, log: WorkloadHandle | null): string[] {
  const isStated = settings.meanService !== undefined || log?.info.service.stated
  return sentences(
    !!isStated &&
      !!log?.summary.has.durations &&
      "The service time that you gave replaces the logged durations, so today's latency here is not what the log measured; leave it out to plan on the server that they show.",
    ...(log ? unusedLimitWarning(log) : []),
    !!settings.balancer &&
      (settings.nodeCount ?? 1) === 1 &&
      'One node has no balancer; give the nodes too (--node-count).',
  )
}

/** What a plan with stated or assumed service times rests on. Without `model` or `laws`, the log is replayed. */
interface QueueInputs {
  log: WorkloadHandle | null
  model?: Item<'model'>
  /** Fitted to the service times; absent when the distributions were written by hand. */
  service?: ServiceFit
  selection?: WorkloadSelection
  /** The workers to plan for if the settings name none. */
  workers?: number
}

/** The workers of all nodes, which a burst reaches together. */
const allWorkers = ({ servers, nodes = 1 }: Plan): number => Math.min(maxTunedWorkers, servers * nodes)

async function prepareOnQueue(
  context: StudyContext,
  settings: CapacitySettings,
  { log, model, service, selection, workers }: QueueInputs,
): Promise<Prepared> {
  // Replay reads only the rate of its arrival process.
  const atLoggedRate = log && ({ kind: 'exponential', rate: log.info.rate } as const)
  const arrival = model?.result.model ?? atLoggedRate
  const given = arrival && service ? { arrival, service: service.law } : settings.laws
  if (!given) throw new Refusal('There is no traffic to plan for; choose a model or a log.')
  const typed = typedService(settings)
  const distributions = { ...given, service: typed ?? given.service }
  const info = (typed && log?.info) ?? model?.result.workload ?? log?.info ?? null
  const stated = typed ?? (info ? info.service.law : given.service)
  const input = {
    distributions,
    settings: { ...settings, servers: settings.servers ?? workers },
    stated,
    workload: log?.ref,
  }
  const { plan, floor, warnings } = await context.memoizedTask('planFor', input)
  const replay = selection && log && { workload: log.ref, seed: selection.seed }
  const replayed = replay && atLoggedRate ? { ...distributions, arrival: atLoggedRate, plan, replay } : null
  const { marked, equivalent } = (!typed && model?.result) || {}
  const fit = selection && { workload: log?.ref, marked, equivalent, seed: selection.seed }
  const isCyclic = log && hasCycle(log.info) && !targetsOf(plan).some((target) => isRare(target, log.info.requests))
  const problem = (!model && replayed) || { ...distributions, plan, fit, ...(replay && isCyclic && { cyclic: replay }) }
  const isScaleAssumed = info?.service.scaleKnown === false && settings.meanService === undefined
  // An imported model has the default selection, whatever its service times were.
  const isShapeKnown = !!typed || !!info?.server || (!log && !!info?.service.scaleKnown)
  const fitWarnings = typed || !model || plan.serviceTimes?.nearlyConstant ? [] : (service?.warnings ?? [])
  return {
    problem,
    replayed,
    workload: info,
    modelName: model?.name ?? (log ? 'the log itself' : 'as given'),
    floor,
    warnings: [
      ...unusedInputs(settings, log).filter((text) => workers === undefined || text !== unusedLimitSentence),
      ...(info?.warnings ?? []),
      ...(model ? tuningWarning(model, allWorkers(plan)) : []),
      ...fitWarnings,
      ...warnings,
      ...(isScaleAssumed ? [assumedScale] : []),
    ],
    assumed: {
      serviceTime: isScaleAssumed,
      serviceShape: !isShapeKnown && selection?.service.kind === 'auto',
      target: settings.target.limit === undefined,
      traffic: settings.load !== undefined && isScaleAssumed,
    },
    settings: model ? { ...settings, modelId: model.id || undefined } : settings,
    progress: 0,
  }
}

/**
 * A saved model that comes with a workload only stands for it, so one that was tuned for other workers is fitted again.
 * One that comes alone was chosen by the user.
 */
export async function queueSource(
  context: StudyContext,
  settings: CapacitySettings,
  inputs: QueueInputs,
): Promise<Source> {
  const { log, selection, model: saved } = inputs
  const withSaved = (): Promise<Prepared> => prepareOnQueue(context, settings, inputs)
  if (!log || !selection) return { fromLog: null, isModelChosen: true, complete: withSaved }
  if (!saved) context.report({ stage: 'Fitting the service times', fraction: 0 })
  const service = inputs.service ?? (await context.memoizedTask('fitService', log.ref))
  const fromLog = await prepareOnQueue(context, settings, { ...inputs, model: undefined, service })
  const workers = allWorkers(fromLog.problem.plan)
  const { spec = 'Calibrated', workload } = settings
  // Calibrated has too many phases to follow the form under a queue limit.
  const isSlow = (model: Item<'model'>): boolean => settings.room !== null && workersOf(model) !== null
  return {
    fromLog,
    isModelChosen: saved
      ? !workload && suits(saved, workers) && !isSlow(saved)
      : parseModelSpec(spec).family !== 'Calibrated',
    async complete(wishes) {
      if (saved && (!workload || wishes.anyWorkers || suits(saved, workers))) return withSaved()
      const { model, progress } = await modelFor(
        context,
        { selection, log, spec: saved?.result.spec ?? spec, workers, from: serviceShare },
        wishes,
      )
      const prepared = await prepareOnQueue(context, settings, { ...inputs, model, service: model.result.service })
      return { ...prepared, progress }
    },
  }
}
