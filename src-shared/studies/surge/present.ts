import { mean } from 'simple-statistics'
import type { Item } from '..'
import type { Presentation } from '../../presentation'
import { sizeOf } from '../../server'
import { formatCount, formatNumber, formatPercent, formatSeconds } from '../../units'
import { capitalized, counted, listed, sentences } from '../../wording'
import { hasCycle } from '../baseline'
import { headline } from '../figures'
import { closedTestWarnings, supposedLimitWarnings } from '../played-server'
import { unitNameOf } from '../server/wording'
import { changePhrase, clientsText, troublePhrases } from './changes'
import { surgeCharts } from './charts'
import { surgeFigures } from './figures'
import { surgeFindings } from './findings'
import { incidentCharts, incidentNotes, incidentTables, threadWarnings } from './incident-details'
import { recovered, type SurgeAnswer, type SurgeSettings } from './schema'
import { surgeTables } from './tables'

export function surgeName(settings: SurgeSettings, result: SurgeAnswer): string {
  const { changes, workers = 1, traffic } = settings
  const { server, causes, workload } = result
  const main = changes[causes?.[0] ?? 0]
  const events = sentences(...troublePhrases(settings, server?.nodes ?? 1), main && changePhrase(main))
  const what = listed(events) || (traffic.kind === 'trace' ? 'the logged traffic' : 'the baseline traffic')
  const clients = clientsText(settings) && `, ${clientsText(settings)}`
  const others = changes.length > 1 ? ` and ${counted(changes.length - 1, 'other change')}` : ''
  const size = server
    ? counted(sizeOf(server.limit) * server.nodes, unitNameOf(server.limit))
    : counted(workers, 'worker')
  return `Surge: ${what}${others}${clients}, ${server && workload?.server?.bound ? 'supposing ' : ''}${size}`
}

function replayWarnings({ replay, meanQueueLength, refused, arrived }: SurgeAnswer): string[] {
  if (!replay) return []
  const [real, modelled] = [mean(replay.meanQueueLength), mean(meanQueueLength)]
  const queueDiffers = Math.abs(real - modelled) > Math.max(0.5, 0.3 * real)
  const rejectionsDiffer = Math.abs(replay.refused - refused) > Math.max(1e-3 * arrived, 0.3 * replay.refused)
  if (!queueDiffers && !rejectionsDiffer) return []
  return [
    `The rate profile misses what happens within its steps: the logged arrivals themselves give a mean queue of ${formatNumber(real)} against ${formatNumber(modelled)}${rejectionsDiffer ? `, and ${counted(replay.refused, 'rejected request')} against ${formatCount(refused)}` : ''}. Choose a shorter window, or a fitted model as the traffic.`,
  ]
}

/** The rate of the log's peak hour, if a surge meets only the start of a log with a cycle. */
function missedPeak({ settings, result: { workload, surge, times } }: Item<'surge'>): number | undefined {
  if (settings.traffic.kind !== 'trace' || !surge || !workload || !hasCycle(workload)) return undefined
  const reached = surge.until ?? times[times.length - 1]
  return reached < (workload.window.end - workload.window.start) / 2 ? workload.peakHourRate : undefined
}

export function presentSurge(item: Item<'surge'>): Presentation {
  const { settings, result } = item
  const { changes, traffic } = settings
  const { incident } = result
  const notes = [
    ...changes.map(
      (change) =>
        `${capitalized(changePhrase(change))}${change.duration === null ? '' : `, starting at ${formatSeconds(change.from)}`}.`,
    ),
    settings.startBacklog
      ? 'The queue starts with the backlog alone. Its jobs do not time out, and run again if their node is lost.'
      : settings.start === 'settled' && traffic.kind !== 'trace'
        ? 'The queue starts in its long-run state under the baseline traffic.'
        : 'The queue starts empty.',
    ...(incident
      ? incidentNotes(item, incident)
      : ['Rejected requests do not try again. A keep-alive return takes no new place, so it is never rejected.']),
  ]
  if (result.latency?.p99 && result.server && result.workload?.server && settings.serviceScv === undefined)
    notes.push('Each request takes its work and its time outside the limit at random from those that were learned.')
  if (result.latency?.p99 === null)
    notes.push(
      'Latency is worked out from the queue that a request finds, which is exact for Poisson arrivals and exponential service times.',
    )
  if (traffic.kind === 'trace')
    notes.push(
      'The traffic follows the rate of the log in steps; within a step its interarrival times are independent, and as variable as in the log.',
    )
  if (result.replay)
    notes.push(
      'The check plays the logged arrivals as they came, with service times drawn from the same distribution as in the answer.',
    )
  if (traffic.kind === 'model')
    notes.push('Multiplied traffic is the same model running faster: its bursts are denser and shorter.')
  if (traffic.kind === 'example' && !traffic.rescaled)
    notes.push(
      "As printed, the paper's source sends over 20 times what its server can finish, so the queue fills in seconds and stays full; the rescaled example shows a surge.",
    )
  if (result.surge && !incident)
    notes.push(
      `The queue has recovered when its mean is within ${formatPercent(recovered.share)} (or ${recovered.requests} requests) of what it would have been without the surge.`,
    )
  const [answer, ...reasons] = surgeFindings(item)
  const peak = missedPeak(item)
  const when =
    peak !== undefined &&
    `That is ${result.surge?.from ? `${formatSeconds(result.surge.from)} into the window` : "at the window's start"}, which need not be its peak.`
  return {
    findings: [headline(answer, when), ...reasons],
    figures: surgeFigures(item),
    warnings: [
      ...sentences(
        peak !== undefined &&
          `The peak hour had ${formatNumber(peak)} requests a second; for a surge on top of that, give it as the steady rate (--rate).`,
      ),
      ...(result.workload && result.server ? supposedLimitWarnings(result.workload) : []),
      ...(result.workload ? closedTestWarnings(result.workload) : []),
      ...threadWarnings(item),
      ...replayWarnings(result),
      ...result.warnings,
      ...(result.workload?.warnings ?? []),
    ],
    charts: incident ? incidentCharts(item, incident, surgeCharts(item)) : surgeCharts(item),
    tables: [...(incident ? incidentTables(item, incident) : []), ...surgeTables(item)],
    notes: [
      ...notes,
      ...(result.workload?.notes ?? []).filter(
        (note) => settings.meanService === undefined || !note.startsWith('Service times:'),
      ),
    ],
  }
}
