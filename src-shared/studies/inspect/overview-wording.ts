/** An overview in sentences and key figures. */
import { rangeText } from '../../clock'
import { endpointLabel, type EndpointNames } from '../../endpoint-names'
import {
  breakdownOf,
  type Group,
  type Latency,
  type Overview,
  type RequestKind,
  type SlowCause,
  type SlowPeriod,
} from '../../overview'
import type { KeyFigure } from '../../presentation'
import { formatNumber, formatPercent, formatSeconds, formatValue, type Unit } from '../../units'
import { counted, listed, sentences } from '../../wording'

export const causeNames: Record<SlowCause, string> = {
  traffic: 'More traffic',
  work: 'Slower work',
  mix: 'Heavier mix',
}

const kindNouns: Record<RequestKind, string> = {
  ordinary: 'ordinary request',
  failed: 'failed request',
  'health-check': 'health check',
  'long-lived': 'long-lived connection',
}

/** The ordinary requests, if there are others too. */
function ordinaryOf({ measured }: Overview): Group | undefined {
  const kinds = measured?.requestKinds ?? []
  return kinds.length > 1 ? kinds.find(({ name, p50 }) => name === 'ordinary' && p50 !== null) : undefined
}

export function overviewHeadline(result: Overview): string {
  const { requests, rate } = breakdownOf(result)
  const { measured } = result
  if (requests === 0) return 'There is no request in this window that passes the filters.'
  const traffic = `${counted(requests, 'request')}${rate ? ` over ${formatSeconds(requests / rate)}` : ''}`
  if (!measured) return `${traffic}${rate ? `, ${formatValue(rate, 'rate')} on average` : ''}, with no logged latency.`
  const { meanResponse, p99, slowPeriods } = measured
  const causes = [...new Set(slowPeriods.map(({ cause }) => causeNames[cause].toLowerCase()))]
  const slow = causes.length > 0 ? ` ${counted(slowPeriods.length, 'slow period')} (${causes.join(', ')}).` : ''
  return `${traffic}: mean latency ${formatSeconds(meanResponse)}, p99 ${formatSeconds(p99)}.${slow}`
}

export function overviewFigures(result: Overview): KeyFigure[] {
  const { requests, rate, errorShare } = breakdownOf(result)
  const { measured } = result
  const figure = (label: string, value: number | null, unit: Unit, detail?: string): KeyFigure[] =>
    value === null ? [] : [{ label, value: { value, unit }, basis: 'measured', detail }]
  const percentiles = (['p50', 'p95', 'p99'] as const).flatMap((level) => {
    // Parts of only some requests could exceed the latency of all.
    const split = measured?.split?.requests === measured?.timed && measured?.split
    const parts = split
      ? `wait ${formatSeconds(split.wait[level])}, work ${formatSeconds(split.work[level])}`
      : undefined
    return figure(`Latency ${level}`, measured?.[level] ?? null, 'seconds', parts)
  })
  return [
    ...figure('Requests', requests, 'count'),
    ...figure('Throughput', rate, 'rate'),
    ...percentiles,
    ...figure('Errors', errorShare, 'percent', '5xx or no status'),
  ]
}

/** Figures that differ by more than this share are worth a warning. */
const notable = 0.1

/** How the figures look without failed requests, health checks and long-lived connections; null if there are none. */
export function apartSentence(result: Overview): { text: string; matters: boolean } | null {
  const { requestKinds, requests } = breakdownOf(result)
  const others = requestKinds.filter(({ name }) => name !== 'ordinary')
  if (others.length === 0 || requestKinds.length === 1) return null
  const apart = others.reduce((total, kind) => total + kind.requests, 0)
  const included = `The figures include ${listed(others.map((kind) => counted(kind.requests, kindNouns[kind.name])))}.`
  const [own, { measured }] = [ordinaryOf(result), result]
  if (!own || !measured) return { text: included, matters: apart > notable * requests }
  const keys = ['meanResponse', 'p50', 'p95', 'p99'] as const
  const [mean, p50, p95, p99] = keys.map((key) => formatValue(own[key], 'seconds'))
  return {
    text: `${included} Without ${apart === 1 ? 'it' : 'them'}, the mean is ${mean}, p50 ${p50}, p95 ${p95} and p99 ${p99}.`,
    matters: keys.some((key) => Math.abs((own[key] ?? 0) - measured[key]) > notable * measured[key]),
  }
}

export function causeText({ cause, change, heavierEndpoint }: SlowPeriod, names?: EndpointNames): string {
  const times = `${formatNumber(change[cause], 2)} times`
  if (cause === 'traffic') return `${times} the requests a second`
  if (cause === 'work') return `the same requests took about ${times} the work`
  return `more of ${endpointLabel(heavierEndpoint ?? 0, names)}, so ${times} the work for a request`
}

/** Which requests the latency covers, if not all; and its wait and work, where the log has them. */
export function coverageSentences({ measured }: Overview): string[] {
  if (!measured) return []
  const { timed, requests, split } = measured
  const part = ({ meanResponse, p99 }: Latency): string => `${formatSeconds(meanResponse)} (p99 ${formatSeconds(p99)})`
  const among =
    split && split.requests < timed ? `, of the ${counted(split.requests, 'request')} with a logged wait` : ''
  return sentences(
    timed < requests && `The latency is that of the ${counted(timed, 'request')} with a logged duration.`,
    split && `The mean wait is ${part(split.wait)} and the mean work ${part(split.work)}${among}.`,
  )
}

export function overviewFindings(result: Overview, names?: EndpointNames): string[] {
  const { measured, overview } = result
  if (!measured) return []
  const { endpoints, slowPeriods, requests } = measured
  const [top] = endpoints.toSorted((a, b) => (b.timeShare ?? 0) - (a.timeShare ?? 0))
  const excess = ({ start, end, factor }: SlowPeriod): number => (end - start) * factor
  const [worst] = slowPeriods.toSorted((a, b) => excess(b) - excess(a))
  return sentences(
    ...coverageSentences(result),
    endpoints.length > 1 &&
      top.timeShare !== null &&
      `${endpointLabel(top.endpoint, names)} takes the most time: ${formatPercent(top.timeShare)} of it, with ${formatPercent(top.requests / requests)} of the requests.`,
    worst &&
      `From ${rangeText(overview.clock, worst)}, latency was ${formatNumber(worst.factor, 2)} times that of the rest of the log: ${causeText(worst, names)}.`,
  )
}
