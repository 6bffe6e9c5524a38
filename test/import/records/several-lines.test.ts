import { describe, expect, it } from 'vitest'
import { Pending } from '@main/import/records/pending'
import { statementName } from '@main/import/records/sql'
import { importContent } from '../../support/traces'
import { writtenLogs } from '../written-logs'
import { iso, railsLines, recordLogs, requests } from './record-logs'

const linesOf = (own: string) =>
  recordLogs
    .find(({ name }) => name === own)!
    .content.trimEnd()
    .split('\n')
const milliseconds = (column) => Array.from(column, (seconds: number) => Math.round(1000 * seconds))

describe.each(recordLogs)('$name', ({ format, content, waits, lacksStatus }) => {
  it('gives each request once, with its arrival, duration, wait and outcome', async () => {
    const whole = await importContent(content)
    const { summary, columns } = whole
    const arrivalOf = (request) => (waits ? request.arrival : request.start)
    const expected = requests.toSorted((a, b) => arrivalOf(a) - arrivalOf(b))
    expect(summary).toMatchObject({ format, records: requests.length, skipped: 0 })
    expected.forEach((request, k) =>
      expect(Math.abs(1000 * columns.times[k] - arrivalOf(request) + arrivalOf(expected[0]))).toBeLessThan(1.01),
    )
    expect(milliseconds(columns.durations)).toEqual(expected.map((request) => request.end - arrivalOf(request)))
    expect(columns.waits && milliseconds(columns.waits)).toEqual(waits && expected.map(({ wait }) => wait))
    if (!lacksStatus) expect([...columns.statuses!]).toEqual(expected.map(({ failed }) => (failed ? 500 : 200)))
    expect((await importContent(content, {}, 61)).columns).toEqual(columns)
  })
})

describe('a request with a line missing', () => {
  it.each([
    ['Rails, tagged', /Completed/],
    ['Fastify', /request completed/],
    ['Lambda, from aws logs tail', /REPORT/],
    ['Sidekiq', /: done/],
    ['Celery', /succeeded/],
  ])('is counted without a duration, and with a warning, in %s', async (name, last) => {
    const lines = linesOf(name)
    const { summary, columns } = await importContent(
      lines.toSpliced(
        lines.findIndex((line) => last.test(line)),
        1,
      ),
    )
    expect([summary.records, columns.durations!.filter(Number.isNaN).length]).toEqual([48, 1])
    expect(summary.warnings).toContainEqual(expect.stringMatching(/^One (request|job) has no end/))
  })

  it.each(['Rails, tagged', 'Fastify', 'Sidekiq'])('arrives at its end less its duration in %s', async (name) => {
    const { summary } = await importContent(linesOf(name).slice(1))
    expect(summary).toMatchObject({ records: 48, start: iso(requests[0].start) })
  })

  it('is given up, oldest first, when too many are open', () => {
    const abandoned: number[] = []
    const pending = new Pending<number>((value) => abandoned.push(value))
    for (let k = 0; k <= 100_000; k++) pending.set(String(k), k)
    expect([abandoned[0], pending.get('0'), pending.get('100000')]).toEqual([0, undefined, 100_000])
  })
})

it("leaves an access log to its own format when a few of another program's lines are mixed in", async () => {
  const { content } = writtenLogs.find(({ format }) => format === 'clf')!
  for (const name of ['Celery', 'PostgreSQL', 'Rails, tagged'])
    expect((await importContent(`${linesOf(name)[0]}\n${content}`)).summary).toMatchObject({
      format: 'clf',
      records: 40,
    })
})

it('says so when a unit or a moment that was given is not used', async () => {
  const { summary } = await importContent(linesOf('Fastify'), { durationUnit: 's', stamp: 'end' })
  expect(summary.warnings).toEqual(['--duration-unit', '--timestamp'].map((flag) => expect.stringContaining(flag)))
})

describe('Rails', () => {
  it('warns when mixed lines have neither tags nor times', async () => {
    const { summary } = await importContent(railsLines(() => '').map((line) => line.replace(/^.*? -- : /, '')))
    expect(summary.records).toBe(48)
    expect(summary.totalDuration).toBeCloseTo(requests.reduce((sum, { run }) => sum + run, 0) / 1000, 6)
    expect(summary.warnings).toContainEqual(expect.stringContaining('log_tags'))
  })

  it('gives no duration to a request that reached no controller', async () => {
    const started = (path, second) => `Started GET "${path}" for ::1 at 2025-06-02 09:00:0${second} +0200`
    const { columns, endpointNames } = await importContent([
      ...[started('/a', 1), 'Processing by AController#show as HTML', started('/nowhere', 2)],
      ...['ActionController::RoutingError (No route matches [GET] "/nowhere"):', 'Completed 200 OK in 1500ms'],
    ])
    expect([[...columns.durations!], [...columns.statuses!], endpointNames]).toEqual([
      [1.5, NaN],
      [200, 404],
      ['GET /a', 'GET /nowhere'],
    ])
  })
})

describe('a database log', () => {
  it.each([
    [
      'postgres',
      `select 'a from secret', extract(year from born) from "public"."Users" where id = 7`,
      'SELECT public.Users',
    ],
    ['postgres', `/* from secret */ WITH a AS (SELECT 1 FROM b) UPDATE ONLY c SET d = $x$ from secret $x$`, 'UPDATE c'],
    ['postgres', `SELECT E'\\' from secret', (SELECT 1 FROM inner_one) FROM outer_one`, 'SELECT outer_one'],
    ['postgres', `SELECT 'never closed from secret`, 'SELECT'],
    ['postgres', `ALTER ROLE secret PASSWORD 'secret'`, 'ALTER'],
    ['postgres', 'secret words', 'Other statement'],
    ['mysql', 'SELECT "a \\" from secret", TRIM(1 FROM "secret") FROM `shop`.`items`', 'SELECT shop.items'],
    ['mysql', "insert ignore into orders values ('secret')", 'INSERT orders'],
  ] as const)('names a statement of %s without its values: %s', (dialect, sql, name) => {
    expect(statementName(sql, dialect)).toBe(name)
  })

  it.each(['MySQL', 'PostgreSQL', 'PostgreSQL, csvlog', 'PostgreSQL, jsonlog'])(
    'finds the table on a later line in %s',
    async (name) => {
      expect((await importContent(linesOf(name))).endpointNames).toEqual(['SELECT items'])
    },
  )

  it('is a sample if it has no fast statement', async () => {
    const slow = (await importContent(linesOf('MySQL'))).summary
    expect(slow).toMatchObject({
      sampled: { logged: 48 },
      warnings: [expect.stringMatching(/only the slow.*long_query_time/)],
    })
    const all = (await importContent(linesOf('MySQL').map((line) => line.replace('time: 0.007', 'time: 0.0001'))))
      .summary
    expect([all.sampled, all.warnings]).toEqual([undefined, []])
  })

  it("carries MariaDB's time on to the entries that have none", async () => {
    const entry = ['# User@Host: a[a] @ localhost []', '# Query_time: 0.0005  Lock_time: 0.0', 'SELECT 1;']
    const { summary } = await importContent([
      '# Time: 250602  9:00:00',
      ...entry,
      ...entry,
      '# Time: 250602  9:00:07',
      ...entry,
    ])
    expect(summary).toMatchObject({ records: 3, span: 7, skipped: 0 })
  })

  it("joins log_duration's lines to their statements, session by session", async () => {
    const line = (pid, text) => `2025-06-02 09:00:0${pid}.000 UTC [${pid}] ${text}`
    const { columns, endpointNames, summary } = await importContent([
      ...[
        line(1, 'LOG:  statement: DELETE FROM a'),
        line(5, 'LOG:  duration: 0.100 ms'),
        line(5, 'LOG:  duration: 0.900 ms'),
      ],
      ...[
        line(5, 'LOG:  execute <unnamed>: SELECT * FROM b'),
        line(1, 'LOG:  duration: 20.000 ms'),
        line(5, 'LOG:  duration: 4.000 ms'),
      ],
      line(6, 'ERROR:  canceling statement due to statement timeout'),
    ])
    expect([milliseconds(columns.durations), endpointNames]).toEqual([
      [20, 5],
      ['DELETE a', 'SELECT b'],
    ])
    expect(summary.warnings).toEqual([expect.stringContaining('1 error')])
  })

  it('is refused if it has no statements', async () => {
    const lines = requests.map(({ start }) => `${iso(start)} [1] LOG:  checkpoint starting: time`)
    await expect(importContent(lines)).rejects.toThrow(/no statements; set log_min_duration_statement/)
  })
})

describe('a load test', () => {
  const jtl = [
    'timeStamp,elapsed,label,responseCode,responseMessage,threadName,dataType,success',
    ...[
      '1000,50,login,200,OK,a,text,true',
      '1000,20,login-0,302,Found,a,text,true',
      '1020,30,login-1,200,OK,a,text,true',
    ],
    ...['2000,40,step,200,OK,a,text,false', '2040,10,step-1,200,OK,a,text,true'],
  ].map((line, k) => (k > 0 ? `174885480${line}` : line))

  it("counts JMeter's sample or its sub-results, and not a later sampler that is named like one", async () => {
    expect(milliseconds((await importContent(jtl)).columns.durations)).toEqual([50, 40, 10])
    expect(milliseconds((await importContent(jtl, { transactions: 'drop' })).columns.durations)).toEqual([
      20, 30, 40, 10,
    ])
  })

  it('has a failure where an assertion of JMeter failed', async () => {
    expect([...(await importContent(jtl)).columns.statuses!]).toEqual([200, 500, 200])
  })

  it("counts Gatling's users, and refuses its binary file", async () => {
    const most = Math.max(
      ...requests.map(({ end }) => requests.filter((other) => other.start <= end && other.end >= end).length),
    )
    expect((await importContent(linesOf('Gatling'))).summary.users!.max).toBe(most)
    const binary = Buffer.concat([Buffer.of(0, 0, 0, 0, 6), Buffer.from('3.13.1'), Buffer.alloc(40, 1)])
    await expect(importContent(binary)).rejects.toThrow(/binary simulation.log/)
  })
})
