/** The first page's account of what the log measured. */
import { breakdownOf, type SlowCause, type SlowPeriod } from '@shared/overview'
import type { KeyFigure } from '@shared/presentation'
import { workloadOf } from '@shared/studies/inputs'
import { formatNumber, formatPercent, formatSeconds } from '@shared/units'
import { wholeWindow } from '@shared/windows'
import { counted, sentences } from '@shared/wording'
import type { TimeRange } from '@shared/trace-profile'
import type { Footing } from './footing'

export const causeNames: Record<SlowCause, string> = {
  traffic: 'more traffic',
  work: 'slower work',
  mix: 'a heavier mix of requests',
}

/** The period that the page describes. */
export const windowOf = ({ lead, server, trace }: Footing): TimeRange | null =>
  server?.log?.window ?? workloadOf(lead)?.window ?? (trace && wholeWindow(trace.result))

/** The learned server's own record of the log comes first, as the chart and every prediction start from it. */
const latencyOf = ({ server, trace }: Footing): { meanResponse: number; p50: number; p99: number } | null =>
  server?.learned.measured ?? trace?.result.measured ?? null

/** Without a learned server, any latency is that of the whole log, and so the rate that goes with it is too. */
const rateOf = ({ server, lead, trace }: Footing): number | null =>
  server?.learned.measured.rate ??
  (trace?.result.measured ? trace.result.rate : (workloadOf(lead)?.rate ?? trace?.result.rate ?? null))

/** The share of the whole log's requests that failed; null if it has no statuses. */
export function errorShareOf({ trace }: Footing): number | null {
  const { measured = null, overview } = trace?.result ?? {}
  return overview ? breakdownOf({ measured, overview }).errorShare : null
}

/** The slow period that added the most latency. */
export function worstPeriodOf({ trace }: Footing): SlowPeriod | undefined {
  const cost = ({ start, end, factor }: SlowPeriod): number => (end - start) * (factor - 1)
  return trace?.result.measured?.slowPeriods.toSorted((a, b) => cost(b) - cost(a))[0]
}

export function todayFigures(footing: Footing): KeyFigure[] {
  const [latency, rate] = [latencyOf(footing), rateOf(footing)]
  const figures: KeyFigure[] = []
  if (latency) {
    const detail = `mean ${formatSeconds(latency.meanResponse)}`
    figures.push({ label: 'p99 latency', value: { value: latency.p99, unit: 'seconds' }, detail, basis: 'measured' })
  }
  if (rate !== null)
    figures.push({ label: 'Throughput', value: { value: rate, unit: 'rate' }, detail: 'on average', basis: 'measured' })
  return figures
}

/** Reconciles the page's figures with those of the whole log, which the overview gives; false if they read the same. */
function wholeLogSentence(footing: Footing): string | false {
  const { trace, server, lead } = footing
  const window = windowOf(footing)
  if (!trace || !window) return false
  const { measured, records, span, rate } = trace.result
  const own = server?.learned.measured
  const { workload } = lead.settings as { workload?: { node?: number } }
  const node = workload?.node !== undefined && (server?.log?.nodeName ?? workloadOf(lead)?.nodeName ?? 'one node')
  const isPart = window.end - window.start < 0.99 * wholeWindow(trace.result).end
  const extent = `${counted(records, 'request')} over ${formatSeconds(span)}`
  const text = ({ meanResponse, p99 }: NonNullable<typeof own | typeof measured>): string =>
    `a mean of ${formatSeconds(meanResponse)} and a p99 of ${formatSeconds(p99)}`
  if ((!isPart && !node) || (!own && measured)) {
    const differs = own && measured && text(own) !== text(measured)
    return `The log has ${extent}${differs ? `; counting every one of them gives ${text(measured)}` : ''}.`
  }
  const part = sentences(isPart && `the ${formatSeconds(window.end - window.start)} that were studied`, node).join(
    ', on ',
  )
  const whole = measured ? `had ${text(measured)}` : rate === null ? '' : `averaged ${formatNumber(rate)} a second`
  return `That is for ${part}; the whole log, ${extent}, ${whole || 'is longer'}.`
}

export function todaySentences(footing: Footing): string[] {
  const { trace } = footing
  const [latency, rate] = [latencyOf(footing), rateOf(footing)]
  const at = rate === null ? '' : `${formatNumber(rate)} requests a second`
  const errors = errorShareOf(footing)
  const periods = trace?.result.measured?.slowPeriods
  const missing = trace?.result.has.durations === false ? 'The log has no durations, so latency' : 'Latency'
  return sentences(
    latency
      ? `${at ? `At ${at}, half` : 'Half'} of the requests finish within ${formatSeconds(latency.p50)}, and 99% within ${formatSeconds(latency.p99)} (the p99).`
      : `${missing} was not measured.${at && ` The traffic is ${at}.`}`,
    wholeLogSentence(footing),
    errors !== null &&
      (errors > 0
        ? `${formatPercent(errors)} of the log's requests ended in a server error or had no status.`
        : 'None ended in a server error.'),
    periods && periods.length > 0 && `The log has ${counted(periods.length, 'slow period')}.`,
  )
}
