// False alarms and power of the comparison, on servers whose truth is known. CAUDAL_SEEDS=FIRST-LAST picks others.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { judge } from '@shared/studies/diff/gates'
import { compared, sideOf } from '../support/compared-logs'
import { randomDesign, simulatedServer } from '../support/simulated-servers'
import { importFiles } from '../support/traces'
import { figure, type Benchmark } from './harness'

const requests = 4000

/** The first or the second half of a steady server's log, with its work or its traffic multiplied. */
function halfOf(seed, half, { work = 1, traffic = 1 } = {}) {
  const drawn = randomDesign(seed)
  const utilization = Math.min(drawn.utilization, 0.5) * work * traffic
  const design = {
    ...drawn,
    ...{ utilization, meanWork: drawn.meanWork * work, requests: 2 * requests },
    ...{ trouble: 'none', logging: 'milliseconds', traffic: drawn.traffic === 'daily' ? 'bursty' : drawn.traffic },
  }
  const { arrivals, durations, endpoints, nodes } = simulatedServer(design, seed).log
  const part = (column) => column.slice(half * requests, (half + 1) * requests)
  return sideOf({
    columns: {
      times: part(arrivals),
      durations: Float32Array.from(part(durations)),
      endpoints: part(endpoints),
      upstreams: part(nodes),
    },
    summary: { records: 2 * requests, nodes: [], clock: { tick: 0.001 }, durationTick: 0.001 },
    endpointNames: Array.from({ length: design.endpoints }, (_, k) => `/${k}`),
  })
}

function simulated() {
  const [first, last] = (process.env.CAUDAL_SEEDS ?? '101-140').split('-').map(Number)
  const cases = { same: {}, 'work +10%': { work: 1.1 }, 'work +20%': { work: 1.2 }, 'traffic +60%': { traffic: 1.6 } }
  const all = Array.from({ length: last - first + 1 }, (_, k) => {
    const before = halfOf(first + k, 0)
    return Object.values(cases).map((change) => compared(before, halfOf(first + k, 1, change)))
  })
  Object.entries(cases).forEach(([name, { work = 1 }], index) => {
    const answers = all.map((row) => row[index])
    const count = (holds) => `${answers.filter(holds).length} of ${answers.length}`
    const causes = ['none', 'traffic', 'work', 'mix'].map(
      (cause) => `${cause} ${answers.filter((one) => one.cause === cause).length}`,
    )
    const errors = answers
      .flatMap(({ change }) => (change.sameMixWork ? Math.abs(change.sameMixWork / work - 1) : []))
      .sort((a, b) => a - b)
    const fails = (metric, change) => (one) =>
      one.change.meanWork !== null && judge({ metric, above: true, change }, one, false).outcome === 'failed'
    figure(`${name}: the cause`, causes.join(', '))
    figure(
      `${name}: the interval of the work holds the truth`,
      count(({ intervals: { sameMixWork: range } }) => range?.[0] <= work && work <= range[1]),
    )
    figure(
      `${name}: error of the work, median and worst`,
      [errors[errors.length >> 1], errors.at(-1)].map((error) => `${(100 * error).toFixed(1)}%`).join(', '),
    )
    figure(`${name}: work>+5% fails`, count(fails('work', 0.05)))
    figure(`${name}: p99>+10% fails`, count(fails('p99', 0.1)))
    figure(
      `${name}: the server is said to differ`,
      count(({ waitingFrom }) => waitingFrom === 'each'),
    )
  })
}

async function recorded() {
  const folder = join(process.env.CAUDAL_DATA ?? '', 'servers')
  if (!existsSync(folder)) return figure('recordings', 'skipped without CAUDAL_DATA')
  const names =
    'gunicorn-pool haproxy-maxconn three-nodes one-core event-loop shared-lock pgbouncer noisy-host no-queue'
  for (const name of names.split(' ')) {
    const recording = async (speed) => sideOf(await importFiles([join(folder, `${name}-${speed}.jsonl.gz`)]))
    const { change, cause, endpoints } = compared(await recording('x1'), await recording('x2'))
    const each = endpoints.map(({ work, workChanged }) => `${work.ratio.toFixed(2)}${workChanged ? '*' : ''}`).join(' ')
    figure(
      `${name}, x1 to x2`,
      `rate ${change.rate.toFixed(3)}, work ${change.meanWork.toFixed(3)} (${each}), ${cause}`,
    )
  }
}

export default {
  name: 'Before and after',
  async run() {
    simulated()
    await recorded()
  },
} satisfies Benchmark
