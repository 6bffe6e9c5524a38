/** Set CAUDAL_BENCH_REQUESTS for another size than ten million. */
import { appendFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Random } from '@main/engine/simulation/random'
import { Pool } from '@main/jobs/pool'
import { Workbench } from '@main/workbench/workbench'
import { incidentSettings } from '../support/incident-log'
import { builtEngine } from '../support/workbench'
import { figure, milliseconds, seconds, type Benchmark } from './harness'

const requests = Number(process.env.CAUDAL_BENCH_REQUESTS ?? 1e7)
const day = 86_400

/** A day of 40 endpoints on 8 nodes, with 1% of errors and one slow hour. Gives the durations and the endpoints. */
function writeLog(path) {
  const random = new Random(1)
  const [durations, endpoints] = [new Float32Array(requests), new Uint8Array(requests)]
  const routes = Array.from({ length: 40 }, (_, k) => `/${'abcdefgh'[k % 8]}/${'vwxyz'[k % 5]}`)
  writeFileSync(path, 'time,duration,path,status,node\n')
  let text = ''
  for (let k = 0, time = 0; k < requests; k++) {
    time += (random.exponential() * day) / requests
    const endpoint = (endpoints[k] = Math.floor(40 * random.uniform() ** 3))
    const slowness = Math.floor(time / 3600) === 14 ? 2 : 1
    const duration = (slowness * 0.01 * (2 + endpoint) * Math.exp(0.7 * random.normal())).toFixed(3)
    durations[k] = Number(duration)
    const status = random.uniform() < 0.01 ? 503 : 200
    text += `${(1.7e9 + time).toFixed(3)},${duration},${routes[endpoint]},${status},n${random.below(8)}\n`
    if (text.length < 1e6 && k < requests - 1) continue
    appendFileSync(path, text)
    text = ''
  }
  return { durations, endpoints }
}

/** The plain way to exact percentiles, for the tiles and the endpoints alone: sort all the durations, and each one's. */
function bySorting({ durations, endpoints }) {
  const groups = Array.from({ length: 40 }, () => [])
  for (let k = 0; k < requests; k++) groups[endpoints[k]].push(durations[k])
  const p99 = (values) => Float32Array.from(values).sort()[Math.ceil(0.99 * values.length) - 1]
  return [durations, ...groups].map(p99)
}

/** Each step is timed once, from the request to the answer, as the window makes it. */
export default {
  name: `The overview of ${requests.toLocaleString('en')} requests`,
  async run(folder) {
    const log = join(folder, 'web.csv')
    const columns = writeLog(log)
    const workbench = new Workbench(new Pool(builtEngine))
    try {
      let trace
      const settings = { files: [log], ...incidentSettings }
      const importing = await seconds(async () => (trace = await workbench.run({ kind: 'trace', settings })), 1)
      const { p99, slowPeriods } = trace.result.measured
      const periods = slowPeriods.map(({ start, end, cause }) => `${start.toFixed(0)} to ${end.toFixed(0)} s, ${cause}`)
      figure('import, which ends with the overview', `${importing.toFixed(1)} s`)
      figure('slow periods (the truth is 50400 to 54000 s, work)', periods.join('; '))

      const steps = [
        ['zoom to nearly all', { start: 60, end: day - 600 }, {}],
        ['pan, over half', { start: day / 4, end: 0.75 * day }, {}],
        ['pan, over an hour', { start: 3600, end: 7200 }, {}],
        ['filter by the busiest endpoint', 'all', { endpoint: 0 }],
        ['filter by a node', 'all', { node: 3 }],
        ['filter by 2xx, which leaves 99%', 'all', { statusClass: '2xx' }],
        ['filter by three fields', 'all', { endpoint: 0, node: 3, statusClass: '5xx' }],
      ] as const
      let slowest = 0
      for (const [name, window, filter] of steps) {
        const request = { kind: 'overview', settings: { workload: { traceId: trace.id, window }, filter } }
        const time = await seconds(() => workbench.run(request), 1)
        slowest = Math.max(slowest, time)
        figure(name, milliseconds(time))
      }
      let sorted
      const sorting = await seconds(() => (sorted = bySorting(columns)), 1)
      figure('p99, and by sorting', `${p99} s, ${sorted[0].toPrecision(7)} s`)
      figure('slowest step', milliseconds(slowest), { text: '1 s', met: slowest < 1 })
      figure('against sorting for two of its figures', `${(sorting / slowest).toFixed(1)} times as fast`)
    } finally {
      workbench.close()
    }
  },
} satisfies Benchmark
