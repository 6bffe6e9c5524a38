/** Prepares a capacity study on a learned server. */
import { endpointLabel } from '@shared/endpoint-names'
import type { StudiedServer } from '@shared/learned-server'
import { Refusal } from '@shared/refusal'
import type { Item } from '@shared/studies'
import { growthKinds, isRare, type CapacitySettings, type Growth } from '@shared/studies/capacity/schema'
import { listed } from '@shared/wording'
import type { WorkloadInfo, WorkloadSelection } from '@shared/workload'
import { serverWorkload } from '../server-workload'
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

/** How many endpoints a refusal lists. */
const listedEndpoints = 5

/** Counts from 1, as on the screen. */
function endpointNumber({ logNames }: StudyContext, { endpoints }: StudiedServer, given: number | string): number {
  const names = logNames?.endpointNames
  const matches = ({ endpoint }: { endpoint: number }): boolean =>
    typeof given === 'number'
      ? endpoint + 1 === given
      : [names?.[endpoint], names?.[endpoint]?.replace(/^[A-Z]+ /, '')].includes(given)
  const found = endpoints.filter(matches)
  if (found.length === 1) return found[0].endpoint + 1
  if (typeof given === 'string' && !names)
    throw new Refusal(
      "This project does not keep the names of endpoints; give the endpoint's number, or the log itself.",
    )
  const busiest = (found.length > 1 ? found : endpoints).toSorted((a, b) => b.share - a.share).slice(0, listedEndpoints)
  const choices = busiest.map(
    ({ endpoint }) => `${endpoint + 1}${names?.[endpoint] ? ` (${endpointLabel(endpoint, names)})` : ''}`,
  )
  throw new Refusal(
    `${found.length > 1 ? 'Several endpoints have that path' : 'The log has no such endpoint'}; give a number or a whole template, such as ${listed(choices)}.`,
  )
}

/** Workers that are given for a limit that the log does not show are what the server has, so it is learned round them. */
async function withKnownWorkers(context: StudyContext, source: ServerSource, size?: number): Promise<ServerSource> {
  const { selection, learned, log } = source
  // A pool that the log does not rule out made no request wait, so there is nothing more to learn.
  if (!log || !size || !learned.bound || learned.bound.inFlight === null || size >= learned.bound.plausibleWorkers[0])
    return source
  const known = await serverWorkload(context, { ...selection, server: { kind: 'pool', ...selection.server, size } })
  return { ...source, log: known, info: known.info, learned: known.info.server ?? learned }
}

/** The kinds of growth for which the log cannot answer, or the user chose a model. */
function modelledGrowth(settings: CapacitySettings, { log, learned }: ServerSource): Growth[] {
  if (learned.closed) return []
  const { target, otherTargets, spec, modelId, room } = settings
  const targets = [target, ...otherTargets].filter(({ metric }) => metric !== 'loss' || room !== null)
  const isTooRare = targets.some((each) => isRare(each, learned.measured.requests))
  if (!log || isTooRare || (spec ?? modelId) !== undefined) return [...growthKinds]
  return settings.growth === 'added' || settings.addedTraffic === 'poisson' ? ['added'] : []
}

export async function prepareOnServer(
  context: StudyContext,
  given: CapacitySettings,
  source: ServerSource,
): Promise<Omit<Prepared, 'progress'>> {
  const { selection, info, learned, log } = await withKnownWorkers(context, source, given.servers)
  const endpoint = given.endpoint && {
    ...given.endpoint,
    endpoint: endpointNumber(context, learned, given.endpoint.endpoint),
  }
  const settings = { ...given, endpoint }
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
