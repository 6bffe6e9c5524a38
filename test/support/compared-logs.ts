/** Logs of a shop behind a pool of workers, made without Caudal's simulator, and their comparison in this process. */
import { Random } from '@main/engine/simulation/random'
import { studyDiff } from '@main/engine/studies/diff/diff'
import { studyServer } from '@main/engine/studies/server/learn'
import { pairByTemplate } from '@shared/studies/diff/matching'

export const shop = {
  seed: 1,
  requests: 3000,
  rate: 50,
  workers: 4,
  /** Of /items/{id}, /search and /checkout: a mean of 40 ms, so the pool saturates at 100 requests a second. */
  work: [0.02, 0.05, 0.13],
  mix: [0.6, 0.3, 0.1],
  errorShare: 0,
  /** Requests arrive in groups of this many. */
  group: 1,
  hasDurations: true,
}

/** The lines of a CSV file. Work is log-normal, and a failed request is answered at once. */
export function shopLog(changes: Partial<typeof shop> = {}): string[] {
  const { seed, requests, rate, workers, work, mix, errorShare, group, hasDurations } = { ...shop, ...changes }
  const random = new Random(seed, 7)
  const freeAt = new Array(workers).fill(0)
  const lines = [`start_time,status,url${hasDurations ? ',duration_ms' : ''}`]
  for (let k = 0, now = 0; k < requests; k++) {
    now += k % group === 0 ? (group * random.exponential()) / rate : 1e-5
    const draw = random.uniform()
    const endpoint = +(draw >= mix[0]) + +(draw >= mix[0] + mix[1])
    const fails = random.uniform() < errorShare
    const own = work[endpoint] * Math.exp(0.4 * random.normal() - 0.08)
    freeAt.sort((a, b) => a - b)
    const end = fails ? now + 1e-4 : (freeAt[0] = Math.max(now, freeAt[0]) + own)
    const url = [`/items/${k}`, '/search', '/checkout'][endpoint]
    const duration = hasDurations ? `,${(1000 * (end - now)).toFixed(3)}` : ''
    lines.push(`${(1.7e9 + now).toFixed(6)},${fails ? 503 : 200},${url}${duration}`)
  }
  return lines
}

/** One side of a comparison, from an imported trace or some of its rows. */
export const sideOf = ({ columns, summary, endpointNames }) => ({
  rows: { columns, summary },
  endpointNames,
  learned: columns.durations && studyServer({ rows: { columns, summary }, seed: 1 }),
  origin: { traceName: 'log', window: { start: columns.times[0], end: columns.times.at(-1) } },
})

export function compared(before, after, target = null) {
  const pairs = pairByTemplate({ before: before.endpointNames, after: after.endpointNames })
  const answer = studyDiff({ before, after, pairs, target, seed: 1 })
  return { ...answer, matching: 'template' as const, serverGiven: false, gates: [], warnings: [] }
}
