/**
 * AWS load balancers. The classic one timestamps a request when it is received, the application one when the response
 * is made. The duration is the sum of three times in seconds, which are -1 for a request that reached no target.
 */
import { patternFormat, type PatternSpec } from '../tables/by-pattern'

const fields = String.raw`(?<time>\d{4}-\S+Z) \S+ \S+ (?<node>\S+) (?<request_time>-?[\d.]+) (?<target_time>-?[\d.]+) (?<response_time>-?[\d.]+) (?<status>\d+|-) \S+ (?<received_bytes>\d+) (?<size>\d+)(?: "(?<path>[^"]*)|$)`

const common: Pick<PatternSpec, 'derive' | 'durationUnit'> = {
  durationUnit: 's',
  derive(groups) {
    const times = [groups.request_time, groups.target_time, groups.response_time].map(Number)
    groups.duration = times.every((time) => time >= 0) ? (times[0] + times[1] + times[2]).toFixed(9) : ''
  },
}

const secondsOf = (iso: string): number => Date.parse(`${iso.slice(0, 19)}Z`) / 1000 + Number(iso.slice(19, -1))

const mismatch = "it does not have a load balancer's fields"

export const elb = patternFormat('elb', mismatch, {
  ...common,
  pattern: new RegExp(`^${fields}`),
  timestampMarks: 'start',
  warning: ({ duration, status }) =>
    duration === '' &&
    status === '504' &&
    'Some requests timed out, for which a Classic Load Balancer logs no duration; the latencies leave out these, the slowest.',
})
export const alb = patternFormat('alb', mismatch, {
  ...common,
  pattern: new RegExp(String.raw`^\w+ ${fields}(?:.*? (?<created>\d{4}-\S+Z) ")?`),
  derive(groups) {
    common.derive?.(groups)
    // A request that timed out or was given up has no times of its own, and took from its creation until the response.
    const seconds =
      groups.duration === '' && groups.node !== '-' ? secondsOf(groups.time) - secondsOf(groups.created ?? '') : NaN
    if (seconds >= 0) groups.duration = seconds.toFixed(6)
  },
  timestampMarks: 'end',
})
