/** Prepares a capacity study on a learned server. */
import type { StudiedServer } from '@shared/learned-server'
import type { Item } from '@shared/studies'
import { hasCycle } from '@shared/studies/baseline'
import { growthKinds, isRare, type CapacitySettings, type Growth } from '@shared/studies/capacity/schema'
import type { WorkloadInfo, WorkloadSelection } from '@shared/workload'
import { endpointNumber, endpointsOf, resolvedTarget } from '../endpoints'
import { withGivenWorkers } from '../server-workload'
import type { StudyContext, WorkloadHandle } from '../study-context'
import type { Prepared } from './capacity-tasks'

export interface ServerSource {
  selection: WorkloadSelection
  info: WorkloadInfo
  learned: StudiedServer
  /** Null when only models were shared. */
  log: WorkloadHandle | null
  /** Gives the traffic model, fitting it if need be. */
  fit(): Promise<Item<'model'>>
}

/** The kinds of growth for which the log cannot answer, or the user chose a model. */
function modelledGrowth(settings: CapacitySettings, { log, learned, info }: ServerSource): Growth[] {
  if (learned.closed) return []
  const { target, otherTargets, spec, modelId, room } = settings
  const targets = [target, ...otherTargets].filter(({ metric }) => metric !== 'loss' || room !== null)
  const isTooRare = targets.some((each) => isRare(each, learned.measured.requests))
  if (!log || isTooRare || (spec ?? modelId) !== undefined) return [...growthKinds]
  // A model has no hours of the day, which added traffic must keep.
  if (hasCycle(info)) return []
  return settings.growth === 'added' || settings.addedTraffic === 'poisson' ? ['added'] : []
}

export async function prepareOnServer(
  context: StudyContext,
  given: CapacitySettings,
  source: ServerSource,
): Promise<Omit<Prepared, 'progress'>> {
  const { selection } = source
  const log = source.log && (await withGivenWorkers(context, selection, source.log, given.servers))
  const info = log?.info ?? source.info
  const learned = info.server ?? source.learned
  const names = context.logNames?.endpointNames
  const endpoint = given.endpoint && {
    ...given.endpoint,
    endpoint: endpointNumber(given.endpoint.endpoint, endpointsOf(learned), names),
  }
  const [target, ...otherTargets] = [given.target, ...given.otherTargets].map((each) =>
    resolvedTarget(each, { learned, summary: log?.summary, names }),
  )
  const settings = { ...given, endpoint, target, otherTargets }
  const modelled = modelledGrowth(settings, source)
  const model = modelled.length > 0 ? await source.fit() : null
  const server = { learned, log: log?.withColumns, modelled, seed: selection.seed }
  const input = { server, info, model: model?.result.model, settings }
  const { plan, floor, warnings, arrival, service } = await context.memoizedTask('planOnServer', input)
  const problem = { arrival, service, plan, server }
  return {
    problem,
    replayed: log && modelled.includes('faster') ? { ...problem, server: { ...server, modelled: [] } } : null,
    workload: info,
    modelName: model?.name ?? 'the log itself',
    floor,
    warnings: [...info.warnings, ...warnings],
    assumed: { serviceTime: false, serviceShape: false, target: settings.target.limit === undefined },
    settings,
  }
}
