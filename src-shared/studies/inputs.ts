/** The inputs that a study really used, read from its result. The window, the terminal and the PDF all state these. */
import { learnedText } from '../selection-text'
import { sizeOf } from '../server'
import { formatNumber, formatSeconds, formatValue } from '../units'
import { describeWindow } from '../windows'
import { counted, sentences } from '../wording'
import type { WorkloadInfo } from '../workload'
import { isKind, kinds, type Item, type Kind } from '.'
import { unitNameOf } from './server/wording'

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
  /** Service times that replace the workload's. */
  service?: { mean: number; scv?: number }
  /** For a result with no workload. */
  traffic?: string
}

/** A kind that is not listed runs on its workload as it is. */
const departures: { [K in Kind]?: (item: Item<K>) => Departures } = {
  capacity: ({ settings, result: { plan, workload } }) => ({
    workers: plan.servers,
    service: settings.meanService !== undefined || !workload ? { mean: plan.meanService } : undefined,
  }),
  surge: ({ settings, result }) => ({
    workers: settings.workers,
    service:
      (settings.meanService ?? settings.serviceScv) !== undefined || !result.workload ? result.service : undefined,
  }),
  scheduling: ({ settings }) => ({ workers: settings.servers }),
  simulation: ({ settings }) => ({ workers: settings.servers }),
  cluster: ({ result }) => ({ nodes: result.nodes.length }),
  'heavy-tails': ({ result: { workload, meanService } }) => ({
    service: workload || meanService === null ? undefined : { mean: meanService },
  }),
  queue: ({ settings: { scenario, fromModel } }) => ({
    workers: scenario.servers,
    service: fromModel && { mean: fromModel.meanService },
    traffic: fromModel && `a fitted model at ${formatValue(fromModel.rate, 'rate')}`,
  }),
}

export function workloadOf({ result }: Item): WorkloadInfo | undefined {
  const { workload } = result as { workload?: WorkloadInfo | null }
  return workload?.window && workload.service ? workload : undefined
}

type Origin = Pick<WorkloadInfo, 'traceName' | 'traceStart' | 'window' | 'nodeName'>

/** The window in clock time. A trace without dates, and a result of release 0.1.0, give times from the first request. */
export const windowText = ({ traceStart, window }: Origin): string =>
  describeWindow({ start: traceStart ?? null }, window)

function trafficOf(origin: Origin, { settings }: Item): string[] {
  const node = (settings as { workload?: { node?: number } }).workload?.node
  return sentences(
    origin.traceName,
    origin.window.end > origin.window.start && windowText(origin),
    origin.nodeName ?? (node !== undefined && `node ${node + 1}`),
  )
}

function serviceText(info: WorkloadInfo | undefined, own: Departures['service']): string | undefined {
  if (own) {
    const shape = own.scv === undefined ? '' : ` and an SCV of ${formatNumber(own.scv)}`
    return `service times with a given mean of ${formatSeconds(own.mean)}${shape}`
  }
  if (!info) return undefined
  const { description, scaleKnown } = info.service
  return `service times: ${description}${scaleKnown ? '' : ' (assumed, and of no known length)'}`
}

function serverOf(info: WorkloadInfo | undefined, { workers, nodes, service }: Departures): string[] {
  const learned = info?.server
  if (!learned || service) {
    const each = (nodes ?? 1) > 1 ? ` on each of ${counted(nodes ?? 1, 'node')}` : ''
    return sentences(serviceText(info, service), `${counted(workers ?? 1, 'worker')}${each}`)
  }
  const { limit, nodes: learnedNodes } = learned.server
  const changes = sentences(
    workers !== undefined && workers !== sizeOf(limit) && counted(workers, unitNameOf(limit)),
    nodes !== undefined && nodes !== learnedNodes && counted(nodes, 'node'),
  )
  return sentences(
    learnedText(learned, info.known),
    changes.length > 0 && `studied with ${changes.join(' on each of ')}`,
  )
}

/** Null for a trace, and for a kind of result that only feeds a form. */
export function inputsOf<K extends Kind>(item: Item<K>): StudyInputs | null {
  const any = item as Item
  if (isKind(any, 'server')) {
    const { log, learned, known } = any.result
    const traffic = log ? trafficOf({ ...log, traceName: log.name }, any) : ['shared without its log']
    return { traffic, server: [learnedText(learned, known)], ownService: false }
  }
  const info = workloadOf(any)
  const own = departures[item.kind]?.(item)
  if (!kinds[item.kind]?.saved || (!info && !own)) return null
  return {
    traffic: info ? trafficOf(info, any) : [own?.traffic ?? 'traffic as given, with no trace'],
    server: serverOf(info, own ?? {}),
    ownService: own?.service !== undefined,
  }
}

/** Such as "Inputs: web.log · 2026-03-02 09:00:00 to 10:00:00 UTC, 1 h long · a pool of 4 workers, learned". */
export const inputsLine = ({ traffic, server }: StudyInputs): string => `Inputs: ${[...traffic, ...server].join(' · ')}`
