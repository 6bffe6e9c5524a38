import { describe, expect, it } from 'vitest'
import { Random } from '@main/engine/simulation/random'
import { studyServer } from '@main/engine/studies/server/learn'
import { busySentence } from '@shared/studies/server/findings'
import { importContent } from '../../support/traces'
import { iso } from './record-logs'

describe("Slurm's sacct", () => {
  const at = (time: string) => `2025-06-02T${time}:00`
  const rows = [
    ['JobID', 'Partition', 'Start', 'End', 'Submit', 'State'],
    ['7', 'gpu', at('10:10'), at('10:40'), at('10:00'), 'COMPLETED'],
    ['7.batch', '', at('10:10'), at('10:40'), at('10:10'), 'COMPLETED'],
    ['8_1', 'gpu', 'None', at('10:25'), at('10:05'), 'CANCELLED by 12'],
    ['9', 'cpu', 'Unknown', 'Unknown', at('10:30'), 'PENDING'],
  ]
  const padded = rows.map((row) => row.map((text) => text.padStart(19)).join(' '))

  it.each([
    ['with bars', rows.map((row) => row.join('|'))],
    ['in columns', padded.toSpliced(1, 0, rows[0].map(() => '-'.repeat(19)).join(' '))],
  ])('%s has jobs and no steps, each from its submission', async (_, lines) => {
    const { summary, columns, endpointNames } = await importContent(lines)
    expect([[...columns.times], [...columns.durations!], [...columns.waits!]]).toEqual([
      [0, 300, 1800],
      [2400, 1200, NaN],
      [600, 1200, NaN],
    ])
    expect([endpointNames, summary.totalDuration, summary.skipped, columns.statuses![1]]).toEqual([
      ['gpu', 'cpu'],
      1800,
      0,
      500,
    ])
    expect(summary.warnings).toContainEqual(expect.stringContaining('One job has no end'))
  })
})

it('does not take a row that was created after its request for a job', async () => {
  const rows = [0, 1, 2].map((k) => [k, k + 0.5, k + 0.6].map((seconds) => iso(1.7e12 + 1000 * seconds)).join())
  expect((await importContent(['start_time,end_time,created_at', ...rows])).summary.format).toBe('csv')
})

it("keeps the wait in HAProxy's queue, for HTTP and for TCP", async () => {
  const line = (second, rest) => `haproxy[1]: 192.0.2.1:1 [02/Jun/2025:09:00:0${second}.000] in app/a ${rest}`
  const lines = [
    line(1, '1/250/2/30/500 200 9 - - ---- "GET / HTTP/1.1"'),
    line(2, '125/2/750 9 -- 0/0'),
    line(3, '1/-1/-1/-1/5 403 9 - - PR--'),
  ]
  expect([...(await importContent(lines)).columns.waits!]).toEqual([0.25, 0.125, NaN])
})

describe('the server that is learned from a queue of jobs', () => {
  /** Six workers on two hosts, 80% busy with jobs of 2 s. An idle worker takes up to `poll` seconds to see a job. */
  function queue({ jobs = 600, tick = 0.001, poll = 0, isShared = true }) {
    const random = new Random(4)
    const free = [0, 0, 0, 0, 0, 0]
    let [time, work] = [1.7e9, 0]
    const rows = Array.from({ length: jobs }, () => {
      time += random.exponential() / 2.4
      const host = random.below(2)
      const worker = [...free.keys()]
        .filter((k) => isShared || k % 2 === host)
        .reduce((a, b) => (free[b] < free[a] ? b : a))
      const [start, run] = [
        free[worker] > time ? free[worker] : time + poll * random.uniform(),
        2 * random.exponential(),
      ]
      free[worker] = start + run
      work += run / jobs
      return [
        ...[time, start, start + run].map((at) => iso(Math.round(1000 * tick * Math.floor(at / tick)))),
        `host-${worker % 2}`,
      ].join()
    })
    return { lines: ['enqueued_at,started_at,finished_at,worker', ...rows], work }
  }

  it.each([
    ['a short log', { jobs: 250 }, 'shared'],
    ['times in whole seconds', { tick: 1 }, 'shared'],
    ['workers that poll', { poll: 0.6 }, 'shared'],
    ['a queue on each host', { isShared: false }, 'random'],
  ])('has its workers and its work, given %s', async (_, settings, balancer) => {
    const { lines, work } = queue(settings)
    const learned = studyServer({ rows: await importContent(lines), seed: 1 })
    expect(learned.server).toMatchObject({ limit: { kind: 'pool', workers: 3 }, nodes: 2, balancer })
    expect(Math.abs(learned.meanWork / work - 1)).toBeLessThan(0.03)
    expect(learned.replay.agrees).toBe(true)
    // Jobs may come less often than once a second.
    expect(busySentence({ learned: { ...learned, maxRateRange: [0.25, 0.75] } })).toContain('(0.25 to 0.75)')
    const cyclic = { ...learned, maxRate: 6, measured: { ...learned.measured, rate: 1 } }
    expect(busySentence({ learned: cyclic, log: { peakHourRate: 4 } })).toContain("1.5 times the peak hour's 4")
  })
})
