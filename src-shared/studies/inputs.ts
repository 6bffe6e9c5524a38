/** The inputs that a study really used, read from its result. The window, the terminal and the PDF all state these. */
import { datesOf } from '../clock'
import { learnedText } from '../selection-text'
import { sizeOf, type Server } from '../server'
import { formatNumber, formatSeconds, formatValue } from '../units'
import { describeWindow } from '../windows'
import { counted, listed, sentences } from '../wording'
import type { WorkloadInfo } from '../workload'
import { isKind, kinds, type Item, type Kind } from '.'
import { sideNames } from './diff/schema'
import { serverText, unitNameOf } from './server/wording'

export interface StudyInputs {
  /** The trace, its window and its node; or else what the traffic was made from. */
  traffic: string[]
  /** The learned server, or the service times and the workers. */
  server: string[]
  /** Whether the study put service times of its own in place of its workload's. */
  ownService: boolean
}

/** Where a study's queue differs from what its workload says. */
interface Departures {
  /** Of each node. When absent: the learned ones, or else one. */
  workers?: number
  nodes?: number
  /** What the user gave in place of the workload's service times. */
  meanService?: number
  serviceScv?: number
  /** For a result about the traffic alone. */
  serverless?: boolean
  /** For a result with no workload. */
  traffic?: string
}

const givenService = ({ meanService, serviceScv }: Pick<Departures, 'meanService' | 'serviceScv'>): Departures => ({
  meanService,
  serviceScv,
})

/** The server that a result says was played. One of release 0.1.0 names none, and had the workers of its settings. */
const played = ({ server }: { workload: unknown; server?: Server | null }, otherwise: Departures): Departures =>
  server && server.limit.kind !== 'unknown' ? { workers: sizeOf(server.limit), nodes: server.nodes } : otherwise

/** A kind that is not listed runs on its workload as it is. */
const departures: { [K in Kind]?: (item: Item<K>) => Departures } = {
  comparison: ({ result: { workers } }) => ({ workers }),
  model: ({ result: { workers, workload } }) => ({ workers: workload.server ? undefined : workers }),
  capacity: ({ settings, result: { plan, workload } }) => ({
    ...(workload ? givenService(settings) : { meanService: plan.meanService }),
    workers: plan.workersSupposed ? undefined : plan.servers,
    nodes: plan.nodes,
  }),
  forecast: ({ settings, result: { plan } }) => ({
    ...givenService(settings),
    workers: plan?.workersSupposed ? undefined : plan?.servers,
    nodes: plan?.nodes,
    serverless: !plan,
  }),
  surge: ({ settings, result }) => ({
    ...(result.workload
      ? givenService(settings)
      : { meanService: result.service.mean, serviceScv: result.service.scv }),
    ...played(result, { workers: settings.workers }),
  }),
  autoscale: ({ result: { server, assumed } }) => ({ workers: assumed.workers ? undefined : sizeOf(server.limit) }),
  scheduling: ({ settings, result }) => played(result, { workers: settings.servers }),
  simulation: ({ settings, result }) => played(result, { workers: settings.servers }),
  cluster: ({ result }) => played(result, { nodes: result.nodes.length }),
  'heavy-tails': ({ result: { workload, meanService } }) => ({
    meanService: workload ? undefined : (meanService ?? undefined),
    workers: 1,
    nodes: 1,
  }),
  likelihood: () => ({ serverless: true }),
  queue: ({ settings: { scenario, fromModel } }) => ({
    workers: scenario.servers,
    meanService: fromModel?.meanService,
    traffic: fromModel && `a fitted model at ${formatValue(fromModel.rate, 'rate')}`,
  }),
}

export function workloadOf({ result }: Item): WorkloadInfo | undefined {
  const { workload } = result as { workload?: WorkloadInfo | null }
  return workload?.window && workload.service ? workload : undefined
}

type Origin = Pick<WorkloadInfo, 'traceName' | 'traceStart' | 'traceZone' | 'window' | 'nodeName'>

/** The window in clock time. A trace without dates, and a result of release 0.1.0, give times from the first request. */
export const windowText = (origin: Omit<Origin, 'traceName'>): string => describeWindow(datesOf(origin), origin.window)

function trafficOf(origin: Origin, { settings }: Item): string[] {
  const node = (settings as { workload?: { node?: number } }).workload?.node
  return sentences(
    origin.traceName,
    origin.window.end > origin.window.start && windowText(origin),
    origin.nodeName ?? (node !== undefined && `node ${node + 1}`),
  )
}

/** The workload's own service times. */
const serviceText = ({ service: { description, scaleKnown } }: WorkloadInfo): string =>
  `service times: ${description}${scaleKnown ? '' : ' (their length is assumed)'}`

function serverOf(info: WorkloadInfo | undefined, { workers, nodes, meanService, serviceScv }: Departures): string[] {
  const shape = serviceScv !== undefined && `a given SCV of ${formatNumber(serviceScv)}`
  const learned = info?.server
  if (!learned || meanService !== undefined) {
    const service =
      meanService === undefined
        ? info && serviceText(info)
        : `service times with a given mean of ${formatSeconds(meanService)}`
    const each = nodes !== undefined && nodes > 1 ? ` on each of ${counted(nodes, 'node')}` : ''
    return sentences(service, shape, `${counted(workers ?? 1, 'worker')}${each}`)
  }
  const { limit, nodes: learnedNodes } = learned.server
  const changes = sentences(
    workers !== undefined && workers !== sizeOf(limit) && counted(workers, unitNameOf(limit)),
    nodes !== undefined && nodes !== learnedNodes && counted(nodes, 'node'),
  )
  const verb = limit.kind === 'unknown' ? 'supposing' : 'studied with'
  return sentences(learnedText(learned, info.known), shape, changes.length > 0 && `${verb} ${listed(changes)}`)
}

/** Null for a trace, and for a kind of result that only feeds a form. */
export function inputsOf<K extends Kind>(item: Item<K>): StudyInputs | null {
  const any = item as Item
  // An analysis answers for the period that its server was learned from. Its traffic models may have a shorter one.
  const server = isKind(any, 'server') ? any.result : isKind(any, 'comparison') && any.result.server
  if (server) {
    const { log, learned, known } = server
    const traffic = log ? trafficOf({ ...log, traceName: log.name }, any) : ['shared without its log']
    return { traffic, server: [learnedText(learned, known)], ownService: false }
  }
  if (isKind(any, 'diff')) {
    const traffic = sideNames.map((side) => `${side}: ${trafficOf(any.result[side], any).join(', ')}`)
    const servers = sideNames.flatMap((side) => any.result[side].server ?? []).map(serverText)
    const origin = any.result.serverGiven ? 'as corrected' : 'learned'
    return { traffic, server: [...new Set(servers)].map((text) => `${text}, ${origin}`), ownService: false }
  }
  const info = workloadOf(any)
  const own = departures[item.kind]?.(item)
  if (!kinds[item.kind]?.saved || (!info && !own)) return null
  return {
    traffic: info ? trafficOf(info, any) : [own?.traffic ?? 'traffic as given, with no trace'],
    server: own?.serverless ? [] : serverOf(info, own ?? {}),
    ownService: own?.meanService !== undefined,
  }
}

/** Such as "Inputs: web.log · 2026-03-02 09:00:00 to 10:00:00 UTC, 1 h long · a pool of 4 workers, learned". */
export const inputsLine = ({ traffic, server }: StudyInputs): string => `Inputs: ${[...traffic, ...server].join(' · ')}`
