/** What the user calls each setting, for messages and for "How this was made". */
import { writeQuantity, type Quantity } from './parse/quantity'
import { capitalized } from './wording'

export type SettingPath = readonly PropertyKey[]
type Entry = string | [label: string, kind: Quantity]

/** By "parent.key", or else by key. A key that is plain English already, such as `timeUnit`, needs no entry. */
const labels = new Map<string, Entry>(
  Object.entries({
    'aggregation.method': 'Kind of bins',
    'arrival.alpha': 'Initial probabilities, or tail index',
    'failIf.change': ['Change', 'share'],
    'target.limit': 'Limit',
    'target.wait': 'On the wait',
    'target.slo': 'As an SLO',
    'window.start': ['Start', 'time'],
    'window.end': ['End', 'time'],
    'server.size': 'Workers or cores',
    'service.on': 'Regressed on',
    'simulation.requests': 'Requests simulated',
    alpha: 'Initial probabilities',
    backlog: 'Queue limit',
    backoff: ['Back-off', 'time'],
    base: ['Time for each request', 'time'],
    batchSizes: 'Weights of the batch sizes',
    D: 'Matrices D',
    bins: 'Number of bins',
    boundaries: ['Boundaries', 'time'],
    busyServers: 'Busy workers',
    cancelAbandoned: 'Abandoned work is cancelled',
    capacity: 'Max requests in the system',
    classBy: 'Label by',
    classCount: 'Number of classes',
    comparisonId: 'Analysis, item number',
    D0: 'Matrix D0',
    D1: 'Matrix D1',
    decimal: 'Decimal mark',
    discipline: 'Scheduling policy',
    duration: ['Duration', 'time'],
    spanService: 'Service',
    encoding: 'Code page',
    exactStates: 'Max states solved exactly',
    except: 'Leave out',
    factor: ['Factor', 'multiple'],
    failIf: 'Condition to fail on',
    fromModel: 'From a fitted model',
    feedback: ['Share that comes back', 'share'],
    from: ['From', 'time'],
    gap: 'Interarrival time',
    given: 'Given model',
    growthRate: 'Growth',
    'growthRate.change': ['Change', 'share'],
    horizon: ['Follow for', 'time'],
    interval: ['Each count covers', 'time'],
    itemId: 'Item number',
    itemIds: 'Item numbers',
    law: 'Distribution',
    laws: 'Traffic and service times',
    level: ['Percentile', 'share'],
    loads: ['Utilisations', 'share'],
    load: ['Utilisation', 'share'],
    location: ['Min', 'time'],
    maxSize: ['Max size', 'size'],
    mean: ['Mean', 'time'],
    meanOff: ['Mean OFF time', 'time'],
    meanOn: ['Mean ON time', 'time'],
    meanService: ['Mean service time', 'time'],
    metric: 'Measure',
    minSize: ['Min size', 'size'],
    modelId: 'Model, item number',
    modelIds: 'Models, item numbers',
    nodeCount: 'Nodes',
    logServer: "On the log's server",
    off: 'OFF time',
    on: 'ON time',
    only: 'Keep only',
    peakRate: ['Rate while ON', 'rate'],
    perByte: ['Time for each byte', 'time'],
    perUnit: ['Time for each unit', 'time'],
    preemptive: 'A request can be interrupted',
    rate: ['Rate', 'rate'],
    responseTimes: ['Latencies', 'time'],
    returns: ['Keep-alive returns', 'share'],
    retryBudget: ['Retry budget', 'share'],
    room: 'Queue limit',
    S: 'Matrix S',
    scv: 'Variability (SCV)',
    servers: 'Workers',
    service: 'Service times',
    servicePhases: 'Phases of the service time',
    serviceScv: 'SCV of service',
    slotWidth: ['Slot width', 'time'],
    spec: 'Model',
    specs: 'Models',
    speed: ['Speed', 'multiple'],
    stamp: 'A timestamp marks',
    statesOfMmpp: 'Slot width chosen for the MMPP',
    startBacklog: 'Jobs waiting at the start',
    step: ['Shortest step', 'time'],
    strict: 'Fail within noise too',
    tailLoad: ['Utilisation for the tails', 'share'],
    timeout: ['Time-out', 'time'],
    traceId: 'Trace, item number',
    traffic: ['Traffic', 'multiple'],
    until: ['Until', 'time'],
    zone: 'Time zone',
    keepDuplicates: 'Lines given twice',
    arrival: 'Arrivals',
    at: 'Reported at',
    changes: 'Change',
    targets: 'Target',
    startupDelay: ['Start-up delay', 'time'],
    targetUtilization: ['Target utilisation', 'share'],
    scaleUpWindow: ['Stabilise up', 'time'],
    scaleDownWindow: ['Stabilise down', 'time'],
    syncPeriod: ['Sync period', 'time'],
    'policies.period': ['Period', 'time'],
    terms: 'Cost',
  } satisfies Record<string, Entry>),
)

/** Keys that only hold other settings, and add nothing to their names. */
const containers = new Set(['workload', 'options', 'scenario', 'source', 'laws', 'law', 'aggregation', 'simulation'])

/** The user's words for the values that are stored under another. */
const valueWords = new Map(
  Object.entries({
    'metric.loss': 'rejected',
    'metric.quantile': 'percentile',
    'kind.moments': 'a mean and a variability',
    'discipline.fcfs': 'first come, first served',
    'discipline.ps': 'processor sharing',
    'discipline.srpt': 'shortest remaining time first',
    'window.all': 'the whole trace',
    'window.auto': 'automatic',
    'numbers.gaps': 'interarrival times',
  }),
)

const keysOf = (path: SettingPath): string[] => path.filter((key) => typeof key === 'string')

function entryOf(path: SettingPath): [label: string, kind?: Quantity] {
  const keys = keysOf(path)
  const key = keys.at(-1) ?? 'value'
  const entry =
    labels.get(keys.slice(-2).join('.')) ??
    labels.get(key) ??
    capitalized(key.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`) || 'name')
  return typeof entry === 'string' ? [entry] : entry
}

/** Such as "Slot width", "Target: percentile" or "Change 2: from". */
export function settingLabel(path: SettingPath): string {
  const parts: string[] = []
  path.forEach((key, depth) => {
    if (typeof key === 'number') {
      if (parts.length > 0) parts[parts.length - 1] += ` ${key + 1}`
    } else if (depth === path.length - 1 || !containers.has(String(key))) {
      const [label] = entryOf(path.slice(0, depth + 1))
      parts.push(parts.length > 0 ? label.replace(/^[A-Z](?=[a-z ])/, (first) => first.toLowerCase()) : label)
    }
  })
  return parts.join(': ')
}

/** A setting's value as the user would type or choose it. */
export function settingValue(path: SettingPath, value: unknown): string {
  const key = keysOf(path).at(-1)
  const [, kind] = entryOf(path)
  if (typeof value === 'boolean') return value ? 'yes' : 'no'
  if (typeof value !== 'number') return valueWords.get(`${key}.${String(value)}`) ?? String(value ?? 'none')
  if (key === 'node') return String(value + 1)
  return kind ? writeQuantity(kind, value) : String(value)
}
