import { findSlowPeriods } from '@main/engine/studies/inspect/slow-periods'
import { incidentRequests } from '../support/incident-log'
import { figure, type Benchmark } from './harness'

const runs = 100

/** What happens to a pool of 4 workers, 60% busy, from 100 s to 130 s of 240; and the cause that should be named. */
const designs = [
  [{}, null],
  [{ utilization: 0.8 }, null],
  [{ utilization: 0.9 }, null],
  [{ traffic: 3, workers: 100 }, null],
  [{ traffic: 1.8 }, 'traffic'],
  [{ traffic: 1.8, workers: 1 }, 'traffic'],
  [{ work: 1.8 }, 'work'],
  [{ work: 1.3, utilization: 0.85 }, 'work'],
  [{ work: 2.5, traffic: 3, workers: 200 }, 'work'],
  [{ heavyShare: 0.3 }, 'mix'],
  [{ heavyShare: 0.5, workers: 100 }, 'mix'],
] as const

function periodsIn(requests) {
  const rows = {
    times: Float64Array.from(requests, ({ time }) => time),
    durations: Float32Array.from(requests, ({ duration }) => duration),
    endpoints: Uint8Array.from(requests, ({ path }) => +(path === '/report')),
    kinds: new Uint8Array(requests.length),
  }
  return findSlowPeriods(rows, 0)
}

export default {
  name: `Slow periods and their causes, in ${runs} logs of each kind`,
  run() {
    for (const [design, truth] of designs) {
      const tally = { right: 0, wrong: 0, missed: 0, spurious: 0 }
      for (let seed = 1001; seed <= 1000 + runs; seed++) {
        const periods = periodsIn(incidentRequests({ ...design, seed }))
        const found = truth ? periods.filter(({ start, end }) => end > 100 && start < 135) : []
        if (found.length < periods.length) tally.spurious++
        if (truth)
          tally[found.length === 0 ? 'missed' : found.every(({ cause }) => cause === truth) ? 'right' : 'wrong']++
      }
      const { right, wrong, missed, spurious } = tally
      const named = truth ? `"${truth}" in ${right}, another cause in ${wrong}, missed in ${missed}; ` : ''
      figure(JSON.stringify(design), `${named}a period where nothing changed in ${spurious}`)
    }
  },
} satisfies Benchmark
