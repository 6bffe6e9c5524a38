/**
 * The same requests in each format that spreads a request over several lines or nests it in a document. Every address,
 * URL and SQL value has "zqx" or 203.0.113 in it, so that a leak can be searched for.
 */

const base = Date.UTC(2025, 5, 2, 9)

/** Times are whole milliseconds. Each request overlaps the next few, and waits before it starts. */
export const requests = Array.from({ length: 48 }, (_, k) => {
  const arrival = base + 1000 * k + ((k * k * 37) % 900)
  const [wait, run] = [(k * 211) % 1500, 7 + ((k * 1319) % 2900)]
  return {
    k,
    arrival,
    wait,
    run,
    start: arrival + wait,
    end: arrival + wait + run,
    path: `/zqxpath/${k}`,
    failed: k % 8 === 5,
  }
})
export type Request = (typeof requests)[number]

export const iso = (ms: number) => new Date(ms).toISOString()
const plain = (ms: number) => iso(ms).slice(0, 23).replace('T', ' ')
const status = (r: Request) => (r.failed ? 500 : 200)
const uuid = (r: Request) => `00000000-0000-4000-8000-${String(r.k).padStart(12, '0')}`
const json = JSON.stringify

/** Each request's lines, given with their times, in order of time. */
export const interleaved = (lines: (r: Request) => [number, string][]): string[] =>
  requests
    .flatMap(lines)
    .sort((a, b) => a[0] - b[0])
    .map(([, line]) => line)

const railsLine = (at: number, tag: string, text: string): [number, string] => [
  at,
  `I, [${iso(at).slice(0, 23)}000 #7]  INFO -- : ${tag}${text}`,
]
export const railsLines = (tagOf: (r: Request) => string) =>
  interleaved((r) => [
    railsLine(r.start, tagOf(r), `Started GET "${r.path}" for 203.0.113.5 at ${plain(r.start).slice(0, 19)} +0000`),
    railsLine(r.start, tagOf(r), 'Processing by ItemsController#show as HTML'),
    railsLine(r.start + 1, tagOf(r), '  Parameters: {"id"=>"zqx"}'),
    railsLine(
      r.end,
      tagOf(r),
      `Completed ${r.failed ? '500 Internal Server Error' : '200 OK'} in ${r.run}ms (Views: 1.0ms)`,
    ),
  ])

const report = (r: Request) =>
  `REPORT RequestId: ${uuid(r)}\tDuration: ${r.run}.00 ms\tBilled Duration: 9999 ms\tMemory Size: 128 MB\t${r.failed ? 'Status: timeout' : ''}`
const lambdaEvents = (write: (at: number, message: string) => string) =>
  interleaved((r) =>
    (
      [
        [r.start, `START RequestId: ${uuid(r)} Version: $LATEST`],
        [r.start, 'asked for zqx'],
        [r.end, `END RequestId: ${uuid(r)}`],
        [r.end, report(r)],
      ] as const
    ).map(([at, message]) => [at, write(at, message)]),
  )

const sql = (r: Request) => `SELECT 'from zqx${r.k}',\n\t"b"\n\tFROM items WHERE owner = 'zqx'`
const postgresSteps = (write: (r: Request, message: string) => string) =>
  interleaved((r) =>
    [
      `duration: 0.250 ms  parse S_1: ${sql(r)}`,
      `duration: 0.750 ms  bind S_1: ${sql(r)}`,
      `duration: ${r.run - 1}.000 ms  execute S_1: ${sql(r)}`,
    ].map((message) => [r.end, write(r, message)]),
  )

const attributes = (values: object) =>
  Object.entries(values).map(([key, value]) => ({ key, value: { stringValue: `${value}` } }))
const httpTags = (r: Request) => ({
  'http.method': 'GET',
  'http.url': `https://zqx.example${r.path}`,
  'http.status_code': status(r),
})
const otlpSpan = (r: Request, kind: number, parentSpanId: string, shorter = 0) => ({
  ...{
    traceId: `${r.k}`,
    spanId: `${r.k}${kind}`,
    parentSpanId,
    name: 'zqx',
    kind,
    attributes: attributes(httpTags(r)),
  },
  ...{ startTimeUnixNano: `${r.start}000000`, endTimeUnixNano: `${r.end - shorter}000000` },
})
const resource = (service: string) => ({ attributes: attributes({ 'service.name': service, 'host.name': 'zqxhost' }) })
/** A front service that calls "stock" twice for each request, which takes 4 and 6 ms less. */
export const otlp = (some: Request[]) => ({
  resourceSpans: [
    {
      scopeSpans: [{ spans: some.flatMap((r) => [otlpSpan(r, 2, 'ab', 4), otlpSpan(r, 2, 'ab', 6)]) }],
      resource: resource('stock'),
    },
    {
      resource: resource('front'),
      scopeSpans: [{ spans: some.flatMap((r) => [otlpSpan(r, 3, 'ab'), otlpSpan(r, 2, '')]) }],
    },
    { resource: resource('zqx.example.org'), scopeSpans: [{ spans: [otlpSpan(some[0], 2, 'ab')] }] },
  ],
})
export const jaeger = (tags: object = {}) => ({
  data: requests.map((r) => {
    const span = (processID: string, kind: string, references: object[]) => ({
      ...{
        traceID: `${r.k}`,
        spanID: kind,
        operationName: 'zqx',
        references,
        processID,
        startTime: 1000 * r.start,
        duration: 1000 * r.run,
      },
      tags: Object.entries({ ...httpTags(r), ...tags, 'span.kind': kind }).map(([key, value]) => ({ key, value })),
    })
    return {
      spans: [span('p2', 'server', [{}]), span('p1', 'server', []), span('p1', 'client', [{}])],
      processes: { p1: { serviceName: 'front' }, p2: { serviceName: 'stock' } },
    }
  }),
})
const zipkin = requests.map((r) =>
  ['SERVER', 'CLIENT'].map((kind) => ({
    ...{
      traceId: `${r.k}`,
      id: kind,
      kind,
      name: 'zqx',
      timestamp: 1000 * r.start,
      duration: 1000 * r.run,
      tags: httpTags(r),
    },
    localEndpoint: { serviceName: 'front', ipv4: '203.0.113.9' },
  })),
)
export const har = (text: string) => ({
  log: {
    pages: requests.map((r) => ({ startedDateTime: iso(r.arrival), title: 'zqx' })),
    entries: requests.map((r) => ({
      ...{
        startedDateTime: iso(r.start),
        time: r.run,
        request: { method: 'GET', url: `https://zqx.example${r.path}` },
      },
      response: { status: status(r), bodySize: -1, _transferSize: 100, content: { text: r.k === 3 ? text : '' } },
    })),
  },
})

const state = (r: Request) => (r.failed ? 'failed' : 'done')
const sidekiq = (r: Request, at: number, rest: string): [number, string] => [
  at,
  `${iso(at)} pid=1 tid=x${r.k} class=ZqxJob jid=${r.k}f enqueued_at=${r.arrival / 1000}${rest}`,
]
const celery = (r: Request, at: number, rest: string): [number, string] => [
  at,
  `[${plain(at).replace('.', ',')}: INFO/MainProcess] Task zqx.add[${uuid(r)}] ${rest}`,
]
const seconds = (ms: number) => ms / 1000

export interface RecordLog {
  name: string
  format: string
  content: string
  /** The requests arrive before they start, and their waits are kept. */
  waits?: true
  /** The log does not say which requests failed. */
  lacksStatus?: true
}

const log = (name: string, format: string, lines: string | string[], more = {}): RecordLog => ({
  name,
  format,
  content: `${[lines].flat().join('\n')}\n`,
  ...more,
})

export const recordLogs: RecordLog[] = [
  log(
    'Rails, tagged',
    'rails',
    railsLines((r) => `[${uuid(r)}] [203.0.113.5] `),
  ),
  log(
    'Rails, untagged',
    'rails',
    railsLines(() => ''),
  ),
  log(
    'Fastify',
    'fastify',
    interleaved((r) => {
      const common = { level: 30, pid: r.k % 2, hostname: 'zqxhost', reqId: `req-${r.k >> 1}` }
      return [
        [r.start, json({ ...common, time: r.start, req: { method: 'GET', url: r.path }, msg: 'incoming request' })],
        [r.start, json({ ...common, time: r.start, msg: 'looking for zqx' })],
        [
          r.end,
          json({
            ...common,
            time: r.end,
            res: { statusCode: status(r) },
            responseTime: r.run,
            msg: 'request completed',
          }),
        ],
      ]
    }),
  ),
  log(
    'Lambda, from aws logs tail',
    'lambda',
    lambdaEvents((at, message) => `${iso(at)} 2025/06/02/[$LATEST]zqx ${message}`),
  ),
  log('Lambda, newest first with the message first', 'lambda', [
    '@message,@timestamp',
    ...lambdaEvents((at, message) => `"${message}\n",${plain(at)}`).reverse(),
  ]),
  log(
    'Lambda, from filter-log-events',
    'lambda',
    `{\n "events": [\n${lambdaEvents((at, message) => json({ ingestionTime: at + 5000, timestamp: at, message }, null, 1)).join(',\n')}\n ]\n}`,
  ),
  log(
    'Lambda, as JSON',
    'lambda',
    requests.map((r) =>
      json({
        time: iso(r.end),
        type: 'platform.report',
        record: {
          requestId: `zqx${r.k}`,
          metrics: { billedDurationMs: 9999, durationMs: r.run },
          status: r.failed ? 'error' : 'success',
        },
      }),
    ),
  ),
  log('Gatling', 'gatling', [
    `RUN\tzqx\tzqx\t${base}\t \t3.9.5`,
    ...interleaved((r) => [
      [r.start, `USER\tzqx\tSTART\t${r.start}`],
      [
        r.end,
        `REQUEST\tgroup\tzqx page\t${r.start}\t${r.end}\t${r.failed ? 'KO\tj.n.ConnectException: 203.0.113.9' : 'OK\t '}`,
      ],
      [r.end, `GROUP\tgroup\t${r.start}\t${r.end}\t${r.run}\tOK`],
      [r.end, `USER\tzqx\tEND\t${r.end}`],
    ]),
  ]),
  log('MySQL', 'mysql-slow', [
    '/usr/sbin/mysqld, Version: 8.0.36 (zqx). started with:',
    ...interleaved((r) => [
      [
        r.end,
        `# Time: ${iso(r.end)}\n# User@Host: zqx[zqx] @  [203.0.113.5]  Id: 2\n# Query_time: ${seconds(r.run)}  Lock_time: 0.000010 Errno: ${r.failed ? 1205 : 0}\nuse zqx;\nSET timestamp=1;\n${sql(r)};`,
      ],
    ]),
  ]),
  log(
    'PostgreSQL',
    'postgres',
    postgresSteps(
      (r, message) =>
        `${plain(r.end)} UTC [${r.k}] zqx@zqx LOG:  ${message}\n${plain(r.end)} UTC [${r.k}] zqx@zqx DETAIL:  parameters: $1 = 'zqx'`,
    ),
    { lacksStatus: true },
  ),
  log(
    'PostgreSQL, csvlog',
    'postgres',
    postgresSteps(
      (r, message) =>
        `${plain(r.end)} UTC,"zqx","zqx",${r.k},"203.0.113.5:4711",6009c305.${r.k},1,"SELECT",${plain(base)} UTC,14/1,0,LOG,00000,"${message.replaceAll('"', '""').replaceAll('\t', '')}","FROM zqx",,,,,,,,"zqx"`,
    ),
    { lacksStatus: true },
  ),
  log(
    'PostgreSQL, jsonlog',
    'postgres',
    postgresSteps((r, message) =>
      json({ timestamp: `${plain(r.end)} UTC`, user: 'zqx', pid: r.k, error_severity: 'LOG', message }),
    ),
    { lacksStatus: true },
  ),
  log(
    'OTLP, a batch on each line',
    'spans',
    [0, 16, 32].map((from) => json(otlp(requests.slice(from, from + 16)))),
  ),
  log('OTLP, one document', 'spans', json(otlp(requests), null, 1)),
  log('Jaeger', 'spans', json(jaeger())),
  log('Zipkin', 'spans', json(zipkin)),
  log('HAR', 'har', json(har('zqx'))),
  log(
    'vLLM',
    'vllm',
    json({
      ...{
        model_id: 'zqx',
        input_lens: requests.map(() => 10),
        output_lens: requests.map(() => 3),
        ttfts: requests.map((r) => seconds(r.run - 4)),
      },
      ...{ itls: requests.map(() => [0.001, 0.003]), start_times: requests.map((r) => seconds(r.start - base + 5000)) },
      ...{ generated_texts: requests.map(() => 'zqx "]'), errors: requests.map((r) => (r.failed ? 'zqx' : '')) },
    }),
  ),
  log(
    'records nested in an unknown document',
    'jsonl',
    json({
      ...{ created: iso(base), links: [{ href: 'zqx' }] },
      result: {
        calls: requests.map((r) => ({
          start_time: iso(r.start),
          duration_ms: r.run,
          status: status(r),
          url: r.path,
          hops: [{ time: 1 }, { time: 2 }],
        })),
      },
    }),
  ),
  log('Application Insights', 'app-insights', [
    '"timestamp [UTC]",name,resultCode,duration,itemCount',
    ...requests.map((r) => [iso(r.start), `GET ${r.path}`, status(r), r.run, 1].join()),
  ]),
  log(
    'a table of jobs',
    'jobs',
    [
      'finished_at,started_at,created_at,job_class,hostname,state',
      ...requests.map((r) =>
        [plain(r.end), plain(r.start), plain(r.arrival), 'ZqxJob', `zqx${r.k % 2}`, state(r)].join(),
      ),
    ],
    { waits: true },
  ),
  log(
    'jobs with a wait and a run time',
    'jobs',
    [
      'submit_time;wait_ms;runtime_s;queue;status',
      ...requests.map((r) =>
        [iso(r.arrival), r.wait, `${seconds(r.run)}`.replace('.', ','), 'zqx', state(r)].join(';'),
      ),
    ],
    { waits: true },
  ),
  log(
    'BullMQ',
    'jobs',
    json(
      requests.map((r) => ({
        name: 'zqx',
        opts: { delay: 60_000 * (r.k % 2) },
        timestamp: r.arrival - 60_000 * (r.k % 2),
        processedOn: r.start,
        finishedOn: r.end,
        failedReason: r.failed ? 'zqx' : undefined,
      })),
    ),
    { waits: true },
  ),
  log(
    'Sidekiq',
    'sidekiq',
    interleaved((r) => [
      sidekiq(r, r.start, ' INFO: start'),
      sidekiq(r, r.end, ` elapsed=${seconds(r.run)} INFO: ${r.failed ? 'fail' : 'done'}`),
    ]),
    { waits: true },
  ),
  log(
    'Sidekiq, as JSON',
    'sidekiq',
    requests.map((r) =>
      json({
        ts: iso(r.end),
        msg: r.failed ? 'fail' : 'done',
        ctx: { class: 'ZqxJob', jid: `${r.k}f`, enqueued_at: r.arrival, elapsed: seconds(r.run) },
      }),
    ),
    { waits: true },
  ),
  log(
    'Celery',
    'celery',
    interleaved((r) => [celery(r, r.arrival, 'received'), celery(r, r.end, `succeeded in ${seconds(r.run)}s: 'zqx'`)]),
    { waits: true, lacksStatus: true },
  ),
  log(
    "Celery's events",
    'celery',
    interleaved((r) =>
      (
        [
          ['sent', r.arrival],
          ['received', r.start],
          ['started', r.start],
          [r.failed ? 'failed' : 'succeeded', r.end],
        ] as const
      ).map(([type, at]) => [
        at,
        json({ type: `task-${type}`, uuid: uuid(r), timestamp: seconds(at), hostname: 'zqx', name: 'zqx.add' }),
      ]),
    ),
    { waits: true },
  ),
  log(
    'Flower',
    'jobs',
    json(
      Object.fromEntries(
        requests.map((r) => [
          uuid(r),
          {
            ...{
              name: 'zqx.add',
              state: r.failed ? 'FAILURE' : 'SUCCESS',
              sent: null,
              received: seconds(r.arrival),
              started: seconds(r.start),
            },
            ...{
              succeeded: r.failed ? null : seconds(r.end),
              failed: r.failed ? seconds(r.end) : null,
              worker: 'celery@zqx',
            },
          },
        ]),
      ),
    ),
    { waits: true },
  ),
  log(
    'Phoenix',
    'phoenix',
    interleaved((r) => [
      [r.start, `${iso(r.start).slice(11, 23)} request_id=F${r.k} [info] GET ${r.path}`],
      [r.end, `${iso(r.end).slice(11, 23)} request_id=F${r.k} [info] Sent ${status(r)} in ${r.run}ms`],
    ]),
  ),
  log(
    'Spring MVC',
    'spring',
    interleaved((r) => {
      const line = (at: number, text: string): [number, string] => [
        at,
        `${plain(at)} DEBUG 7 --- [nio-8080-exec-${r.k % 10}] o.s.web.servlet.DispatcherServlet        : ${text}`,
      ]
      return [line(r.start, `GET "${r.path}", parameters={}`), line(r.end, `Completed ${status(r)} OK`)]
    }),
  ),
  log(
    'SWF',
    'swf',
    [
      '; Version: 2.2',
      '; Computer: zqx',
      `; UnixStartTime: ${seconds(base)}`,
      ...requests.map(
        (r) =>
          `${r.k + 1} ${seconds(r.arrival - base)} ${seconds(r.wait)} ${seconds(r.run)} 1 -1 -1 -1 -1 -1 ${r.failed ? 0 : 1} -1 -1 -1 1 -1 -1 -1`,
      ),
    ],
    { waits: true },
  ),
]

/** Requests in each of forty minutes, and their running total before each minute and after the last. */
export const counts = Array.from({ length: 40 }, (_, k) => 6 + 3 * ((k * k) % 7))
export const totals = [0, ...counts].map((_, k) => counts.slice(0, k).reduce((sum, count) => sum + count, 0))
export const minute = (k: number) => base / 1000 + 60 * k
export const matrix = (...result: object[]) => json({ status: 'success', data: { resultType: 'matrix', result } })

export const countedLogs: RecordLog[] = [
  log('a counter', 'counter', [
    'time,"http_requests_total{instance=""203.0.113.9""}"',
    ...totals.map((total, k) => `${minute(k)},${9000 + total}`),
  ]),
  log('a rate, newest first', 'rate', [
    '"Time","/zqxpath"',
    ...counts
      .map((count, k) => `${plain(1000 * minute(k + 1)).slice(0, 19)},${(count / 60).toFixed(2)} req/s`)
      .reverse(),
  ]),
  log(
    'Prometheus',
    'prometheus',
    matrix({
      metric: { __name__: 'http_requests_total', handler: '/zqxpath' },
      values: totals.map((total, k) => [minute(k), `${total}`]),
    }),
  ),
  log('Locust', 'locust', [
    'Timestamp,User Count,Type,Name,Requests/s,Total Request Count',
    ...totals.flatMap((total, k) => [
      ...(k > 0 ? [`${minute(k)},5,GET,/zqxpath,0.1,${total}`] : []),
      `${minute(k)},5,,Aggregated,0.1,${total}`,
    ]),
  ]),
]
