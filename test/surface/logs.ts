/** Small generated logs. They use nothing of Caudal's, so they are the same in every release. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'

/** Uniform numbers between 0 and 1: the Lehmer generator with multiplier 48271. */
function uniforms(seed) {
  let state = seed * 7919
  return () => (state = (state * 48271) % 2147483647) / 2147483647
}

/**
 * Bursty requests served in order by one worker. Work grows with `tokens`, and sizes have a Pareto tail.
 * An hour passes before request number `pauseAt`. The mean of `tokens` is `burstTokens` in a burst, and else 20.
 */
export function generatedRequests(count, seed, { pauseAt = -1, burstTokens = 20 } = {}) {
  const uniform = uniforms(seed)
  let time = 0
  let idleAt = 0
  let inBurst = false
  return Array.from({ length: count }, (_, index) => {
    if (uniform() < 0.02) inBurst = !inBurst
    time += -Math.log(uniform()) / (inBurst ? 24 : 6) + (index === pauseAt ? 3600 : 0)
    const tokens = Math.ceil(-(inBurst ? burstTokens : 20) * Math.log(uniform()))
    idleAt = Math.max(idleAt, time) + 0.002 + 0.001 * tokens
    return {
      time,
      duration: idleAt - time,
      size: Math.round(1000 * uniform() ** (-1 / 1.5)),
      tokens,
      status: uniform() < 0.05 ? 500 : 200,
      method: uniform() < 0.3 ? 'POST' : 'GET',
      path: tokens > 25 ? '/api/search' : '/index.html',
    }
  })
}

const dateOf = (time) => new Date(Date.UTC(2024, 2, 4, 9) + Math.round(1000 * time))

/** A CSV table with durations, sizes, statuses, paths and one further measure, `tokens`. */
export const tableOf = (requests) => [
  'timestamp,duration_ms,bytes,tokens,status,method,path',
  ...requests.map(({ time, duration, size, tokens, status, method, path }) =>
    [dateOf(time).toISOString(), (1000 * duration).toFixed(3), size, tokens, status, method, path].join(','),
  ),
]

/** The Common Log Format: whole seconds, and no durations. */
const accessLogOf = (requests) =>
  requests.map(({ time, size, status, method, path }) => {
    const clock = dateOf(time).toISOString().slice(11, 19)
    return `192.0.2.1 - - [04/Mar/2024:${clock} +0000] "${method} ${path} HTTP/1.1" ${status} ${size}`
  })

export function writeLogs(folder) {
  const requests = generatedRequests(2000, 1)
  const counts = new Array(Math.ceil(requests.at(-1).time)).fill(0)
  for (const { time } of requests) counts[Math.floor(time)]++
  const files = {
    'timed.csv': tableOf(requests),
    'node-b.csv': tableOf(generatedRequests(1200, 2)),
    'paused.csv': [...tableOf(generatedRequests(2000, 3, { pauseAt: 1200 })), 'a broken line'],
    'long.csv': tableOf(generatedRequests(30_000, 4, { burstTokens: 8 })),
    'access.log': [...accessLogOf(requests), 'a broken line'],
    'gaps.txt': requests.slice(1).map(({ time }, k) => (time - requests[k].time).toFixed(6)),
    'counts.txt': counts,
    'one.log': accessLogOf(requests.slice(0, 1)),
  }
  for (const [name, lines] of Object.entries(files)) writeFileSync(join(folder, name), `${lines.join('\n')}\n`)
}
