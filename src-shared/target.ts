/**
 * What a service must achieve: a bound on the mean latency, on a percentile of it ("quantile"), or on the share of
 * requests rejected ("loss").
 */
import { z } from 'zod'
import { readQuantity } from './parse/quantity'
import { valueOrRefuse } from './refusal'
import { formatNumber, formatValue, type Unit } from './units'

const time = z.number().min(1e-12).max(1e12)

export const targetSchema = z.discriminatedUnion('metric', [
  /** A time that is left out is proposed from the service times. */
  z.object({ metric: z.literal('mean'), limit: time.optional() }),
  z.object({ metric: z.literal('quantile'), level: z.number().min(0.01).max(0.999999), limit: time.optional() }),
  z.object({ metric: z.literal('loss'), limit: z.number().min(1e-30).max(0.5).default(1e-6) }),
])

export type Metric = { metric: 'mean' } | { metric: 'quantile'; level: number } | { metric: 'loss' }
export type Target = Metric & { limit: number }

export const quantileName = (level: number): string => `p${formatNumber(100 * level, 8)}`
export const unitOf = ({ metric }: Metric): Unit => (metric === 'loss' ? 'probability' : 'seconds')

export function metricName(target: Metric): string {
  if (target.metric === 'quantile') return quantileName(target.level)
  return target.metric === 'mean' ? 'mean latency' : 'rejection rate'
}

export const targetText = (target: Target): string =>
  `${metricName(target)} under ${formatValue(target.limit, unitOf(target))}`

/**
 * Reads "p99<200ms", "p99.9 under 1 s", "mean=50ms" or "rejected:1e-6" (also spelt "loss:1e-6"); null when the text is
 * no target. A limit that cannot be read is refused, with the reason.
 */
export function parseTarget(text: string): Target | null {
  const match = /^\s*(mean|median|rejected|loss|p\d+(?:[.,]\d+)?)(?:\s*(?:<=|<|=|:|under|below)|\s)(.+)$/i.exec(text)
  if (!match) return null
  const name = match[1].toLowerCase().replace('rejected', 'loss').replace(',', '.')
  if (!/\d/.test(match[2])) return null
  const limit = valueOrRefuse(readQuantity(name === 'loss' ? 'share' : 'time', match[2]))
  if (name === 'loss' || name === 'mean') return { metric: name, limit }
  // "p999" is the common short form of p99.9.
  const percent = name === 'median' ? '50' : name.slice(1).replace(/^99(\d+)$/, '99.$1')
  return { metric: 'quantile', level: Number(`${percent}e-2`), limit }
}
