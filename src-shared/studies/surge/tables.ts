/** The tables of a surge. */
import type { Item } from '..'
import { factsTable, type Table } from '../../presentation'
import { serverText } from '../server/wording'
import { checksOf } from './charts'
import type { SurgeTrajectory } from './schema'

export function surgeTables({ settings, result }: Item<'surge'>): Table[] {
  const trajectories: [string, SurgeTrajectory][] = [['Answer', result], ...checksOf(result)]
  const { times } = result
  const horizon = times[times.length - 1]
  const rows = new Set(
    Array.from({ length: 11 }, (_, k) => times.findIndex((time) => time >= horizon * (k / 10 - 1e-8))),
  )
  const server = factsTable('The server', [
    result.server ? ['Server', serverText(result.server)] : ['Workers', settings.workers ?? 1, 'count'],
    ['Queue limit', settings.backlog ?? 'unlimited', 'count'],
    ['Mean service time', result.service.mean, 'seconds'],
    ['Variability of service times (SCV)', result.service.scv],
    ['Keep-alive returns', settings.returns, 'percent'],
    ['Max throughput', result.throughput, 'rate'],
    ['Time to recover', result.timeToRecover, 'seconds'],
  ])
  const overTime: Table = {
    title: 'Over time',
    columns: [
      { label: 'Time', unit: 'seconds' },
      { label: 'Mean latency', unit: 'seconds' },
      { label: 'Mean requests', unit: 'number' },
      { label: '95th percentile', unit: 'count' },
      { label: 'Rejected', unit: 'percent' },
    ],
    rows: [...rows.add(times.indexOf(result.peak.time ?? horizon))]
      .sort((a, b) => a - b)
      .map((i) => [
        times[i],
        result.latency?.mean[i] ?? null,
        ...[result.meanQueueLength[i], result.p95[i], result.lossProbability[i]].map((value) =>
          value < 1e-6 ? 0 : value,
        ),
      ]),
  }
  const check: Table = {
    title: 'The answer checked',
    columns: [
      { label: 'From' },
      { label: 'Method' },
      { label: 'Max mean queue', unit: 'number' },
      { label: 'Requests rejected', unit: 'count' },
    ],
    rows: trajectories.map(([name, { solver, meanQueueLength, refused }]) => [
      name,
      solver,
      Math.max(...meanQueueLength),
      refused,
    ]),
  }
  return [...(trajectories.length > 1 ? [check] : []), server, overTime]
}
