/**
 * What a service must achieve: a bound on the mean or on a percentile ("quantile") of the latency or the wait, of all
 * requests or of one endpoint or class; or a bound on the share of requests rejected ("loss").
 */
import { z } from 'zod'
import { endpointLabel, type EndpointNames } from './endpoint-names'
import { readQuantity } from './parse/quantity'
import { valueOrRefuse } from './refusal'
import { formatNumber, formatValue, type Unit } from './units'

/** A time that is left out is proposed by the study. */
const time = z.number().min(1e-12).max(1e12).optional()

const subjectSchema = z.object({
  /** The target is on the wait in the queue, and not on the whole latency. */
  wait: z.boolean().optional(),
  /** Its number from 1. A template is turned into that before anything is saved. */
  endpoint: z.union([z.int().min(1), z.string().min(1).max(500)]).optional(),
  /** The name of one of the trace's classes. */
  class: z.string().min(1).max(500).optional(),
})
type Subject = z.output<typeof subjectSchema>

export const targetSchema = z.discriminatedUnion('metric', [
  z.object({ metric: z.literal('mean'), limit: time, ...subjectSchema.shape }),
  z.object({
    metric: z.literal('quantile'),
    level: z.number().min(0.01).max(0.999999),
    limit: time,
    /** Written as a share of all requests, so that a rejected request counts against it too. */
    slo: z.boolean().optional(),
    ...subjectSchema.shape,
  }),
  z.object({ metric: z.literal('loss'), limit: z.number().min(1e-30).max(0.5).default(1e-6) }),
])

export type TimeMetric = ({ metric: 'mean' } | { metric: 'quantile'; level: number; slo?: boolean }) & Subject
export type Metric = TimeMetric | { metric: 'loss' }
export type Target = Metric & { limit: number }

/** Whether it is about one endpoint or class. */
export const isScoped = (metric: Metric): boolean =>
  metric.metric !== 'loss' && (metric.endpoint ?? metric.class) !== undefined

/** Whether it is the mean or a percentile of every request's latency, and so can be drawn on a chart of latency. */
export const isOverallLatency = (metric: Metric): boolean =>
  metric.metric !== 'loss' && !metric.wait && !isScoped(metric)

/** The same target with its endpoint's template in place of the number, for the screen. */
export function withEndpointName<T extends Metric>(metric: T, names?: EndpointNames): T {
  if (metric.metric === 'loss' || typeof metric.endpoint !== 'number') return metric
  return { ...metric, endpoint: endpointLabel(metric.endpoint - 1, names) }
}

export const quantileName = (level: number): string => `p${formatNumber(100 * level, 8)}`
export const unitOf = ({ metric }: Metric): Unit => (metric === 'loss' ? 'probability' : 'seconds')

/** Such as " for GET /items/{id}"; empty for a target on all requests. */
function scopeText({ endpoint, class: className }: Subject): string {
  if (endpoint !== undefined) return ` for ${typeof endpoint === 'number' ? endpointLabel(endpoint - 1) : endpoint}`
  return className === undefined ? '' : ` for class ${className}`
}

/** Without the endpoint or class, for where room is short or a name must not be written to a file. */
export function measureName(metric: Metric): string {
  if (metric.metric === 'loss') return 'rejection rate'
  if (metric.metric === 'mean') return metric.wait ? 'mean wait' : 'mean latency'
  return `${quantileName(metric.level)}${metric.wait ? ' wait' : ''}`
}

export const metricName = (metric: Metric): string =>
  measureName(metric) + (metric.metric === 'loss' ? '' : scopeText(metric))

export function targetText(target: Target): string {
  const limit = `under ${formatValue(target.limit, unitOf(target))}`
  if (target.metric === 'loss') return `${metricName(target)} ${limit}`
  const isSlo = target.metric === 'quantile' && target.slo
  const measure = isSlo
    ? `${formatNumber(100 * target.level, 8)}%${target.wait ? ' of waits' : ''}`
    : measureName(target)
  return `${measure} ${limit}${scopeText(target)}`
}

export const targetExamples =
  'p99=200ms, mean=50ms, "99.9% under 300ms", "p95 wait=2s", "p99=1s for GET /cart" or rejected=1e-6'

const targetPattern = new RegExp(
  [
    String.raw`^\s*(?<before>wait[\s._-]*)?`,
    String.raw`(?<name>mean|average|avg|median|rejected|loss|p\(?\d+(?:[.,]\d+)?\)?|\d+(?:[.,]\d+)?\s*%)?`,
    String.raw`(?:[\s._-]*(?:of\s+)?(?:requests|jobs|latency))?(?<after>[\s._-]*(?:of\s+)?wait(?:s|ing)?)?`,
    String.raw`(?:\s*(?:<=|<|=|:|under|below|within|in\b|faster than)|\s)(?<limit>.+?)`,
    String.raw`(?:\s+(?:for|on)\s+(?<scope>\S.*))?$`,
  ].join(''),
  'i',
)

/** Reads "class uploads", "endpoint 3", "3" or a template. */
function scopeOf(text = ''): Subject {
  const className = /^class\s+(.+)$/i.exec(text)?.[1]
  if (className) return { class: className }
  const number = /^(?:endpoint\s+)?([1-9]\d*)$/i.exec(text)?.[1]
  return text ? { endpoint: number ? Number(number) : text.replace(/^endpoint\s+/i, '') } : {}
}

/**
 * Reads "p99<200ms", "p99.9 under 1 s", "mean=50ms", "99.9% under 300ms", "p95 wait=2s" or "rejected:1e-6" (also spelt
 * "loss:1e-6"), then perhaps "for GET /cart" or "for class uploads". Gives null when the text is no target. A limit
 * that cannot be read is refused, with the reason.
 */
export function parseTarget(text: string): Target | null {
  const parts = targetPattern.exec(text.trim())?.groups
  if (!parts || !/\d/.test(parts.limit)) return null
  const wait = (parts.before ?? parts.after) !== undefined
  const name =
    parts.name
      ?.toLowerCase()
      .replace(',', '.')
      .replace(/[()\s]/g, '') ?? (wait ? 'mean' : null)
  if (name === null) return null
  if (name === 'rejected' || name === 'loss')
    return wait || parts.scope ? null : { metric: 'loss', limit: valueOrRefuse(readQuantity('share', parts.limit)) }
  const common = {
    limit: valueOrRefuse(readQuantity('time', parts.limit)),
    ...(wait && { wait }),
    ...scopeOf(parts.scope),
  }
  if (/^(mean|av)/.test(name)) return { metric: 'mean', ...common }
  if (name.endsWith('%')) return { metric: 'quantile', level: Number(`${name.slice(0, -1)}e-2`), slo: true, ...common }
  // "p999" is the common short form of p99.9.
  const percent = name === 'median' ? '50' : name.slice(1).replace(/^99(\d+)$/, '99.$1')
  return { metric: 'quantile', level: Number(`${percent}e-2`), ...common }
}
