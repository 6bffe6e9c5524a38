/** The conditions of --fail-if: how they are read, and how a comparison is judged by them. */
import type { EndpointNames } from '../../endpoint-names'
import { normalized, type Reading } from '../../parse/reading'
import { Refusal } from '../../refusal'
import { formatNumber, formatPercent } from '../../units'
import { capitalized } from '../../wording'
import { changeText, intervalText, ratioOf } from './changes'
import { gateMetrics, type ChangeKey, type Condition, type DiffAnswer, type GateOutcome, type Ratio } from './schema'

type Compared = Omit<DiffAnswer, 'gates'>

export const changeLabels: Record<ChangeKey, string> = {
  rate: 'throughput',
  meanResponse: 'mean latency',
  p50: 'p50 latency',
  p95: 'p95 latency',
  p99: 'p99 latency',
  meanWork: 'work per request',
  sameMixWork: 'work at the same mix',
  mix: 'work from the change of mix',
  maxRate: 'max throughput',
}

const keys = {
  mean: 'meanResponse',
  p50: 'p50',
  p95: 'p95',
  p99: 'p99',
  work: 'meanWork',
  rate: 'rate',
  'max-rate': 'maxRate',
} as const

const otherNames: Partial<Record<string, string>> = {
  latency: 'mean',
  meanresponse: 'mean',
  median: 'p50',
  meanwork: 'work',
  throughput: 'rate',
  maxrate: 'max-rate',
  error: 'errors',
  errorshare: 'errors',
}

export const conditionText = ({ metric, above, change, points }: Condition): string =>
  `${metric}${above ? '>' : '<'}${change < 0 ? '-' : '+'}${formatNumber(100 * Math.abs(change), 8)}${points ? 'pp' : '%'}`

/** Reads "p99>+10%", "rate<-5%" or "errors>+0.5pp". */
export function readCondition(text: string): Reading<Condition> {
  const [, name, side, sign, size, unit] =
    /^([\w-]+) ?([<>])=? ?([+-]?) ?(\d+\.?\d*|\.\d+) ?(%|pp)$/.exec(normalized(text).toLowerCase()) ?? []
  if (!name) return { problem: "Give a measure and a change, as in 'p99>+10%', and keep the quotes in a shell." }
  const metric = gateMetrics.find((each) => each === (otherNames[name] ?? name))
  if (!metric) return { problem: `The measures are ${gateMetrics.join(', ')}.` }
  const [above, points] = [side === '>', unit === 'pp']
  if (points && metric !== 'errors') return { problem: 'Only errors can change by points; give a percentage.' }
  if (!sign && !points && metric === 'errors')
    return {
      problem: "Say which is meant: 'errors>+1pp', one more in a hundred requests, or 'errors>+10%', a tenth more.",
    }
  if (above ? sign === '-' : sign !== '-')
    return { problem: `Give a rise, as in '${metric}>+10%', or a fall, as in '${metric}<-10%'.` }
  const change = Number(`${sign}${size}e-2`)
  if (change <= -1) return { problem: 'Nothing can fall by more than 100%; give a smaller fall.' }
  const value = { metric, above, change, ...(points && { points }) }
  return { value, understood: conditionText(value) }
}

interface Verdict {
  isMet: boolean
  isBeyondNoise: boolean
  found: string
  about?: Pick<GateOutcome, 'endpoint' | 'name'>
}

function judgeRatio({ above, change }: Condition, label: string, { ratio, interval }: Ratio): Verdict {
  return {
    isMet: above ? ratio > 1 + change : ratio < 1 + change,
    isBeyondNoise: interval !== null && (above ? interval[0] > 1 : interval[1] < 1),
    found: `${label} changed by ${changeText(ratio)}${interval ? ` (95% interval ${intervalText(interval)})` : ''}`,
  }
}

/** The endpoint that comes nearest to failing the condition. */
function judgeEndpoints(condition: Condition, { endpoints }: Compared): Verdict | undefined {
  const sign = condition.above ? 1 : -1
  const rank = ({ isMet, isBeyondNoise }: Verdict): number => +(isMet && isBeyondNoise)
  return endpoints
    .flatMap(({ endpoint, name, work, workChanged }) => (work?.interval ? { endpoint, name, work, workChanged } : []))
    .sort((a, b) => sign * (b.work.ratio - a.work.ratio))
    .map(({ endpoint, name, work, workChanged }) => ({
      ...judgeRatio(condition, `the work of ${name}`, work),
      isBeyondNoise: workChanged,
      about: { endpoint, name },
    }))
    .sort((a, b) => rank(b) - rank(a))[0]
}

function judgeErrors({ above, change, points }: Condition, { before, after, errors }: Compared): Verdict | undefined {
  if (!errors || before.errorShare === null || after.errorShare === null) return undefined
  const allowed = points ? change : change * before.errorShare
  return {
    isMet: above ? errors.difference > allowed : errors.difference < allowed,
    isBeyondNoise: errors.beyondChance,
    found: `errors went from ${formatPercent(before.errorShare)} to ${formatPercent(after.errorShare)} of requests`,
  }
}

/** The verdict, or else why there can be none. */
function verdictOf(condition: Condition, answer: Compared): Verdict | string | undefined {
  const { metric } = condition
  const { reasons } = answer
  if (metric === 'errors') return judgeErrors(condition, answer) ?? reasons.errorShare
  if (metric === 'endpoint-work') return judgeEndpoints(condition, answer) ?? reasons.sameMixWork
  const change = ratioOf(answer, keys[metric])
  return change ? judgeRatio(condition, changeLabels[keys[metric]], change) : reasons[keys[metric]]
}

/** Refuses a condition on a figure that the logs do not give, since a gate that cannot fail protects nothing. */
export function judge(condition: Condition, answer: Compared, strict: boolean): GateOutcome {
  const text = conditionText(condition)
  const verdict = verdictOf(condition, answer) ?? 'No endpoint has enough requests on both sides.'
  if (typeof verdict === 'string')
    throw new Refusal(
      `The condition ${text} cannot be checked, as ${verdict[0].toLowerCase()}${verdict.slice(1, -1)}; leave it out, or use other logs.`,
    )
  const { isMet, isBeyondNoise, found, about } = verdict
  const outcome = !isMet ? 'passed' : isBeyondNoise || strict ? 'failed' : 'noise'
  const ending = {
    passed: `does not meet ${text}`,
    failed: `meets ${text}`,
    noise: `would meet ${text} but is within noise; longer logs would settle it`,
  }[outcome]
  return { condition: text, outcome, sentence: `${capitalized(found)}, which ${ending}.`, ...about }
}

export const gateSentence = ({ sentence, endpoint, name }: GateOutcome, names?: EndpointNames): string =>
  endpoint === undefined || !name ? sentence : sentence.replace(name, () => names?.[endpoint] || name)
