/** The log of an M/M/c queue, made without Caudal's simulator, and that queue's exact mean latency. */
import { Random } from '../../src-main/engine/simulation/random'
import { erlangC } from './queues'

/** `slowFrom` and `slowTo` bound a period, in seconds, in which all work takes five times as long. */
export function mmcLog({ workers, rate, meanWork, requests, seed = 1, slowFrom = 0, slowTo = 0 }) {
  const random = new Random(seed, 900)
  const freeAt = new Array(workers).fill(0)
  const lines = ['start_time,duration_seconds']
  const totals = { work: 0, latency: 0 }
  for (let k = 0, now = 0; k < requests; k++) {
    now += random.exponential() / rate
    const work = meanWork * random.exponential() * (now >= slowFrom && now < slowTo ? 5 : 1)
    const worker = freeAt.indexOf(Math.min(...freeAt))
    freeAt[worker] = Math.max(now, freeAt[worker]) + work
    lines.push(`${(1_700_000_000 + now).toFixed(6)},${(freeAt[worker] - now).toFixed(6)}`)
    totals.work += work
    totals.latency += freeAt[worker] - now
  }
  return { text: lines.join('\n'), meanWork: totals.work / requests, meanLatency: totals.latency / requests }
}

export const mmcWait = (workers, utilization, meanWork) =>
  (erlangC(workers, workers * utilization) * meanWork) / (workers * (1 - utilization))
