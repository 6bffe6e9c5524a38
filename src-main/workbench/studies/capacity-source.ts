/** What a capacity study plans with: the server learned from a log, a saved model, a model fitted now, or distributions. */
import type { Distribution } from '@shared/distributions'
import { parseModelSpec } from '@shared/model-spec'
import { progressWithin } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { Item } from '@shared/studies'
import { hasCycle } from '@shared/studies/baseline'
import { isRare, targetsOf, type CapacitySettings } from '@shared/studies/capacity/schema'
import { fitOptionsSchema, type Model } from '@shared/studies/fit/schema'
import { sentences } from '@shared/wording'
import type { WorkloadSelection } from '@shared/workload'
import { resolvedTarget } from '../endpoints'
import { serverWorkload, unusedLimitWarning } from '../server-workload'
import type { StudyContext, WorkloadHandle } from '../study-context'
import { prepareOnServer } from './capacity-server'
import type { Prepared } from './capacity-tasks'

/** The share of the progress bar that fitting a model takes. */
const fittingShare = 0.8

/** Drives a learned server unless another is named. Calibrated is tuned to one worker, and takes far longer to fit. */
const quickModel = 'MMPP(2)'

const assumedScale =
  'No service time is known, so one was assumed: only utilisations, and latencies as multiples of it, mean anything.'

/** Fits a traffic model to a workload, and saves it. */
async function fitModel(
  context: StudyContext,
  selection: WorkloadSelection,
  { ref: workload, info }: WorkloadHandle,
  name = 'Calibrated',
): Promise<Item<'model'>> {
  const spec = parseModelSpec(name)
  const options = fitOptionsSchema.parse({ seed: selection.seed })
  const service = await context.memoizedTask('fitService', workload)
  const report = progressWithin(context.report, 0, fittingShare)
  const fit = await context.memoizedTask('fitArrivals', { workload, spec, options, service }, report)
  const result: Model = { ...fit, service, workload: info }
  return context.save('model', { workload: selection, spec: fit.spec, options }, { name: fit.spec, result })
}

function refuseServerSettings({ users, endpoint, target, otherTargets }: CapacitySettings): void {
  for (const each of [target, ...otherTargets]) resolvedTarget(each, {})
  const what = [users !== undefined && 'A number of users', endpoint && 'A faster endpoint'].find(
    (text) => typeof text === 'string',
  )
  if (what)
    throw new Refusal(
      `${what} can be planned for only on a server that is learned from logged durations; give a log that has them, and no service time.`,
    )
}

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

async function prepareOnQueue(
  context: StudyContext,
  settings: CapacitySettings,
  model: Item<'model'> | null,
  log: WorkloadHandle | null,
): Promise<Prepared> {
  const given = model ? { arrival: model.result.model, service: model.result.service.law } : settings.laws
  if (!given) throw new Refusal('There is no traffic to plan for; choose a model or a log.')
  const typed = typedService(settings)
  const distributions = { ...given, service: typed ?? given.service }
  const info = (typed && log?.info) ?? model?.result.workload ?? null
  const stated = typed ?? (info ? info.service.law : given.service)
  const input = { distributions, settings, stated, workload: log?.ref }
  const { plan, floor, warnings } = await context.memoizedTask('planFor', input)
  const replay = model && log && { workload: log.ref, seed: model.settings.workload.seed }
  const isCyclic = log && hasCycle(log.info) && !targetsOf(plan).some((target) => isRare(target, log.info.requests))
  const problem = { ...distributions, plan, ...(replay && isCyclic && { cyclic: replay }) }
  const isScaleAssumed = info?.service.scaleKnown === false && settings.meanService === undefined
  const fitWarnings = typed || plan.serviceTimes?.nearlyConstant ? [] : (model?.result.service.warnings ?? [])
  return {
    problem,
    replayed: replay && { ...problem, replay },
    workload: info,
    modelName: model?.name ?? 'as given',
    floor,
    warnings: [
      ...unusedInputs(settings, log),
      ...(info?.warnings ?? []),
      ...fitWarnings,
      ...warnings,
      ...(isScaleAssumed ? [assumedScale] : []),
    ],
    assumed: {
      serviceTime: isScaleAssumed,
      serviceShape: !typed && model?.settings.workload.service.kind === 'auto' && !info?.server,
      target: settings.target.limit === undefined,
      traffic: settings.load !== undefined && isScaleAssumed,
    },
    settings: { ...settings, modelId: model?.id || undefined },
    progress: model && settings.modelId === undefined ? fittingShare : 0,
  }
}

export async function prepare(context: StudyContext, settings: CapacitySettings): Promise<Prepared> {
  const saved = settings.modelId === undefined ? null : await context.item(settings.modelId, 'model')
  const hasTrace =
    !saved || context.headers().some(({ id }) => id === saved.settings.workload.traceId && saved.inputs.includes(id))
  const chosen = saved?.settings.workload ?? (settings.laws ? undefined : settings.workload)
  const typed = typedService(settings)
  const selection = chosen && typed ? { ...chosen, service: { kind: 'distribution', law: typed } as const } : chosen
  const learns = settings.meanService === undefined
  const log =
    selection && hasTrace ? await (learns ? serverWorkload(context, selection) : context.workload(selection)) : null
  const info = log?.info ?? saved?.result.workload
  if (selection && learns && info?.server) {
    const fit = async (): Promise<Item<'model'>> =>
      saved ??
      fitModel(
        context,
        selection,
        await serverWorkload(context, selection, { steady: true }),
        settings.spec ?? quickModel,
      )
    const prepared = await prepareOnServer(context, settings, { selection, info, learned: info.server, log, fit })
    return { ...prepared, progress: !saved && prepared.problem.server?.modelled.length ? fittingShare : 0 }
  }
  refuseServerSettings(settings)
  const model = saved ?? (selection && log ? await fitModel(context, selection, log, settings.spec) : null)
  return prepareOnQueue(context, settings, model, log)
}
