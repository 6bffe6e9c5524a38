/** The charts, tables and notes of a surge with time-outs, retries, a lost node or a backlog. */
import type { Item } from '..'
import { pointsOf, type Chart } from '../../charts/chart'
import type { Table } from '../../presentation'
import { formatCount, formatPercent, formatSeconds } from '../../units'
import { capitalized, counted, sentences } from '../../wording'
import { clientsText, retryText, troublePhrases } from './changes'
import { budgetSavings, reliably, type Fate, type IncidentAnswer } from './incident'
import { isNearTipping, remedyText } from './incident-findings'

type Surge = Item<'surge'>

function throughputChart({ settings }: Surge, incident: IncidentAnswer, { x, spans }: Chart): Chart {
  const { times, sent, attempts, succeeded } = incident.flows
  const mixed = isNearTipping(incident) ? ', of which some recover and some do not' : ''
  return {
    title: 'Successful throughput',
    caption: `The mean of ${counted(incident.runs, 'run')}${mixed}.${spans?.length ? ' The surge is shaded.' : ''}`,
    x,
    y: { label: 'Requests', unit: 'rate', min: 0 },
    spans,
    series: [
      { name: 'Succeeded', style: 'area', colour: 0, points: pointsOf(times, succeeded) },
      { name: 'New requests', style: 'dashed', colour: 'muted', points: pointsOf(times, sent) },
      ...(settings.retries ? [{ name: 'With retries', colour: 1, points: pointsOf(times, attempts) }] : []),
    ],
  }
}

function tippingCharts({ tippingPoint, everydayRate }: IncidentAnswer): Chart[] {
  if (!tippingPoint || tippingPoint.tried.length < 2) return []
  const points = tippingPoint.tried.map(({ rate, recoveryProbability }) => [rate, recoveryProbability] as const)
  return [
    {
      title: 'The tipping point',
      caption: `The share of ${counted(Math.min(...tippingPoint.tried.map(({ runs }) => runs)), 'run')} or more that recover, at each everyday traffic that was tried.`,
      x: { label: 'Everyday traffic', unit: 'rate' },
      y: { label: 'Recovers', unit: 'percent', min: 0, max: 1 },
      series: [{ name: 'Recovers', style: 'markers', colour: 0, points }],
      marks: [{ axis: 'x', value: everydayRate, label: 'here' }],
    },
  ]
}

/** Puts first the chart that answers the question: the queue for a backlog, the throughput for clients, else latency. */
export function incidentCharts(item: Surge, incident: IncidentAnswer, [latency, queue, ...others]: Chart[]): Chart[] {
  const throughput = throughputChart(item, incident, queue)
  const rest = [...tippingCharts(incident), ...others]
  if (item.settings.startBacklog) {
    const done = incident.backlogDone ? [{ axis: 'x', value: incident.backlogDone.time, label: 'done' } as const] : []
    const apart = queue.marks?.filter(({ value }) => !done[0] || value > 1.15 * done[0].value) ?? []
    return [{ ...queue, marks: [...done, ...apart] }, throughput, latency, ...rest]
  }
  return clientsText(item.settings) ? [throughput, latency, queue, ...rest] : [latency, throughput, queue, ...rest]
}

export function incidentTables(item: Surge, incident: IncidentAnswer): Table[] {
  if (incident.remedies.length === 0) return []
  const row = (name: string, { recoveryProbability, failureShare, runs }: Fate): Table['rows'][number] => [
    name,
    recoveryProbability,
    failureShare,
    runs,
  ]
  return [
    {
      title: 'Remedies',
      caption: 'Each by itself, the best first.',
      columns: [
        { label: 'Remedy' },
        { label: 'Recovers', unit: 'percent' },
        { label: 'Requests that fail', unit: 'percent' },
        { label: 'Runs', unit: 'count' },
      ],
      rows: [
        ...incident.remedies.map((remedy) => row(capitalized(remedyText(remedy, item)), remedy)),
        row('None', incident),
      ],
    },
  ]
}

/** The assumption that a server of shared cores needs, unless the user gave its threads. */
export function threadWarnings({ settings, result: { server } }: Surge): string[] {
  const threads = server?.limit.kind === 'cores' && settings.threads === undefined && server.limit.threads
  return sentences(
    !!threads &&
      `The log does not show how many requests can share the cores at once. ${formatCount(threads)} are assumed, with the rest waiting in order; if you know the number of threads or processes, give it (--threads).`,
  )
}

export function incidentNotes({ settings, result }: Surge, incident: IncidentAnswer): string[] {
  const { timeout, retries, retryBudget, cancelAbandoned, lostNodes, returns } = settings
  const [lost] = troublePhrases({ lostNodes }, result.server?.nodes ?? 1)
  return sentences(
    lostNodes &&
      `At ${formatSeconds(lostNodes.from)}, ${lost}. Its requests fail at once, the balancer sends it no more, and it comes back empty.`,
    timeout !== undefined &&
      `A client gives up on an attempt after ${formatSeconds(timeout)}, and the server ${cancelAbandoned ? 'then drops it, waiting or in service' : 'still does its work'}.`,
    retries
      ? `An attempt that times out, is rejected or is lost is sent again ${retryText(settings)}. A retry needs the same work as the first attempt.`
      : 'A request that fails is not sent again.',
    retryBudget !== undefined &&
      `An unused budget is saved up for ${budgetSavings.seconds} s of everyday traffic, or ${budgetSavings.retries} retries if that is more.`,
    returns > 0 && 'The keep-alive returns of a request count as a part of it.',
    'A run has recovered when the requests in flight are back at their calm level, and are there again at the end. Times are those of the median run.',
    !!incident.tippingPoint?.tried.length &&
      `The tipping point is the highest everyday traffic from which ${formatPercent(reliably)} of the runs recover. A surge that multiplies the traffic grows with it.`,
    'The server is taken to work as fast under overload as when it is calm. One that slows down then, as by running out of memory, tips sooner.',
  )
}
