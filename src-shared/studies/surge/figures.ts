/** The key figures of a surge. */
import type { Item } from '..'
import type { KeyFigure } from '../../presentation'
import { formatCount, formatPercent, formatSeconds, formatValue } from '../../units'
import { capitalized } from '../../wording'
import { basisOn } from '../figures'
import { clientsText } from './changes'
import { atTheEnd, endsFull, latencyBefore } from './findings'
import type { IncidentAnswer } from './incident'
import { helpfulRemedies, remedyText, minShare } from './incident-findings'
import type { SurgeAnswer } from './schema'

type Surge = Item<'surge'>
type Figure = Omit<KeyFigure, 'basis'> | false

const seconds = (value: number): KeyFigure['value'] => ({ value, unit: 'seconds' })

const share = (value: number): KeyFigure['value'] =>
  value < minShare ? `<${formatPercent(minShare)}` : { value, unit: 'percent' }

function latencyFigure(result: SurgeAnswer): Figure {
  const { peak, ending, latency } = result
  const before = latencyBefore(result)
  const detail = before === null ? undefined : `${formatSeconds(before)} before`
  const value = ending === 'level' && !endsFull(result) ? latency && atTheEnd(latency.mean) : peak.meanResponse
  const label = ending === 'level' ? 'Mean latency in the end' : 'Mean latency at its peak'
  return !!value && { label, value: seconds(value), detail }
}

function queueFigure(result: SurgeAnswer): Figure {
  const { peak, times, meanQueueLength, ending } = result
  const isLevel = ending === 'level' && !endsFull(result)
  const isPeak = peak.meanQueueLength !== null && ending !== 'level'
  const value = isPeak ? peak.meanQueueLength : isLevel ? atTheEnd(meanQueueLength) : meanQueueLength.at(-1)
  return {
    label: `Mean queue at ${isPeak ? 'its peak' : formatSeconds(times[times.length - 1])}`,
    value: { value: value ?? null, unit: 'number' },
    detail: peak.meanQueueLength === null ? 'and growing' : undefined,
  }
}

const recoveryFigure = ({ timeToRecover, surge }: SurgeAnswer): Figure =>
  !!timeToRecover && {
    label: 'Queue back to normal',
    value: seconds(timeToRecover),
    detail: surge?.until === 0 ? 'after the start' : 'after it ends',
  }

const rejectedFigure = ({ refused, arrived, times }: SurgeAnswer): Figure =>
  refused >= 0.5 && {
    label: 'Rejected',
    value: { value: refused / arrived, unit: 'percent' },
    detail: `${formatCount(refused)} of ${formatCount(arrived)} in ${formatSeconds(times[times.length - 1])}`,
  }

const failureFigure = ({ arrived, times }: SurgeAnswer, { failureShare }: IncidentAnswer): Figure => ({
  label: 'Requests that fail',
  value: share(failureShare),
  detail: `${formatCount(failureShare * arrived)} of ${formatCount(arrived)} in ${formatSeconds(times[times.length - 1])}`,
})

const backlogFigure = ({ backlogDone }: IncidentAnswer): Figure =>
  backlogDone !== null && {
    label: 'Backlog done after',
    value: seconds(backlogDone.time),
    detail: `${backlogDone.range.map(formatSeconds).join(' to ')} in 90% of runs`,
  }

const tippingFigure = ({ tippingPoint, everydayRate, amplification }: IncidentAnswer): Figure =>
  tippingPoint !== null &&
  amplification > 1 && {
    label: 'Recovers from traffic up to',
    value: { value: tippingPoint.rate, unit: 'rate' },
    detail: `here ${formatValue(everydayRate, 'rate')} without the surge`,
  }

function remedyFigure(item: Surge, incident: IncidentAnswer): Figure {
  const best = helpfulRemedies(incident).at(0)
  return (
    best !== undefined && {
      label: 'Fail with the best remedy',
      value: share(best.failureShare),
      detail: capitalized(remedyText(best, item)),
    }
  )
}

/** From the most to the least important. */
function candidates(item: Surge): Figure[] {
  const { settings, result } = item
  const { incident } = result
  if (!incident) return [latencyFigure(result), rejectedFigure(result), recoveryFigure(result), queueFigure(result)]
  const failures = failureFigure(result, incident)
  if (clientsText(settings)) {
    const main = [backlogFigure(incident), failures, tippingFigure(incident) || recoveryFigure(result)]
    return [...main, remedyFigure(item, incident), latencyFigure(result)]
  }
  if (settings.startBacklog) return [backlogFigure(incident), recoveryFigure(result), latencyFigure(result)]
  return [
    latencyFigure(result),
    incident.failureShare * result.arrived >= 0.5 && failures,
    recoveryFigure(result),
    queueFigure(result),
  ]
}

export function surgeFigures(item: Surge): KeyFigure[] {
  const { workload, server } = item.result
  const { meanService, serviceScv } = item.settings
  const basis = workload && server && (meanService ?? serviceScv) === undefined ? basisOn(workload) : 'assumed'
  return candidates(item)
    .flatMap((figure) => (figure ? [{ ...figure, basis }] : []))
    .slice(0, 3)
}
