/**
 * The forty requests of written-logs.ts as each known producer writes them, and inside each wrapper. Every address, host,
 * user and path is marked as in privacy/marked-logs.ts.
 */
import { apacheTime, iso, requests } from './written-logs'

const [client, host, user] = ['203.0.113.7', 'zqxhost.example', 'zqxuser']
const rows = requests.map((r, k) => ({ ...r, k, path: `/zqxpath${r.path}`, node: `203.0.113.${101 + (k % 2)}` }))
type Request = (typeof rows)[number]

const seconds = (ms) => (ms / 1000).toFixed(3)
const nanos = (ms) => iso(ms).replace('Z', '000000Z')
const url = (r) => `https://${host}${r.path}?token=zqxquery`
const json = JSON.stringify
const each = (write: (r: Request) => unknown, ...above: string[]) =>
  `${[...above, ...rows.flatMap(write).map((line) => (typeof line === 'string' ? line : json(line)))].join('\n')}\n`
const quoted = (text) => `"${text.replaceAll('"', '""')}"`

function asctime(ms) {
  const [weekday, day, month, year, time] = new Date(ms).toUTCString().split(/,? /)
  return `${weekday} ${month} ${day} ${time} ${year}`
}

/** `has` lists what the log keeps besides times and durations: Sizes, sTatuses, Endpoints and two Nodes. */
const log = (name: string, format: string, stamp: 'start' | 'end', has: string, content: string) => ({
  name,
  format,
  stamp,
  has,
  content,
})

const gateway = (r, timeTaken) => ({
  clientIP: client,
  httpMethod: r.method,
  requestUri: r.path,
  httpStatus: r.status,
  receivedBytes: 9,
  sentBytes: r.size,
  timeTaken,
})
const ecsColumns = '@timestamp,event.start,url.path,http.response.status_code,http.response.body.bytes,event.duration'
const serilog = (r) => ({ RequestMethod: r.method, RequestPath: r.path, StatusCode: r.status, Elapsed: r.duration })
const express = (r) => ({
  hostname: `zqxpod-${r.k % 2}`,
  req: { method: r.method, url: r.path, remoteAddress: client },
  res: { statusCode: r.status, headers: { 'content-length': `${r.size}` } },
})

const producers = [
  log(
    'ALB from Athena',
    'alb',
    'end',
    'STEN',
    each(
      (r) =>
        [
          iso(r.end),
          r.node,
          0.001,
          r.k % 5 ? seconds(r.duration - 1) : -1,
          0,
          r.status,
          r.size,
          r.method,
          url(r),
          iso(r.start),
        ].join(),
      'time,target_ip,request_processing_time,target_processing_time,response_processing_time,elb_status_code,sent_bytes,request_verb,request_url,request_creation_time',
    ),
  ),
  log(
    'NLB',
    'nlb',
    'end',
    'S',
    each(
      (r) =>
        `tls 2.0 ${iso(r.end).slice(0, 19)} net/zqxlb/1 g1 ${client}:51341 203.0.113.9:443 ${r.duration} 2 98 ${r.size} - arn - ECDHE tlsv12 - ${host} - - -`,
    ),
  ),
  log(
    'S3',
    's3',
    'start',
    'STE',
    each(
      (r) =>
        `zqxowner zqxbucket [${apacheTime(r.start)}] ${client} ${user} 3E57 REST.${r.method}.OBJECT zqxkey "${r.method} ${r.path} HTTP/1.1" ${r.status} - ${r.size} 999999 ${r.duration} 2 "-" "zqxagent" -`,
    ),
  ),
  log(
    'API Gateway',
    'api-gateway',
    'start',
    'STE',
    each((r) => ({
      ip: client,
      requestTime: apacheTime(r.start, 0),
      httpMethod: r.method,
      path: r.path,
      status: `${r.status}`,
      integrationLatency: '1',
      responseLatency: `${r.duration}`,
      responseLength: `${r.size}`,
    })),
  ),
  log(
    'CloudFront JSON',
    'cloudfront',
    'end',
    'STE',
    each((r) => ({
      date: iso(r.end).slice(0, 10),
      time: iso(r.end).slice(11, 19),
      'x-edge-location': 'FRA2',
      'sc-bytes': `${r.size}`,
      'c-ip': client,
      'cs-method': r.method,
      'cs-uri-stem': r.path,
      'sc-status': `${r.status}`,
      'time-taken': seconds(r.duration),
    })),
  ),
  log(
    'Cloud Logging',
    'cloud-logging',
    'start',
    'STEN',
    each((r) => ({
      httpRequest: {
        latency: `${seconds(r.duration)}s`,
        requestMethod: r.method,
        requestSize: '9',
        requestUrl: url(r),
        responseSize: `${r.size}`,
        status: r.status,
        serverIp: r.node,
      },
      insertId: `${r.k}`,
      receiveTimestamp: iso(r.end + 5000),
      severity: 'INFO',
      timestamp: iso(r.start),
    })),
  ),
  log(
    'Cloud Storage',
    'cloud-storage',
    'end',
    'STE',
    each(
      (r) => `${r.end}000,${client},${r.method},${r.path},${r.status},9,${r.size},${r.duration}000`,
      'time_micros,c_ip,cs_method,cs_uri,sc_status,cs_bytes,sc_bytes,time_taken_micros',
    ),
  ),
  log(
    'Application Gateway v2',
    'azure-gateway',
    'end',
    'STEN',
    each((r) => ({
      timeStamp: iso(r.end),
      properties: { ...gateway(r, r.duration / 1000), serverRouted: `${r.node}:443`, serverResponseLatency: '0.001' },
    })),
  ),
  log(
    'Application Gateway v1',
    'azure-gateway',
    'end',
    'STE',
    each((r) => ({ time: iso(r.end), properties: gateway(r, r.duration) })),
  ),
  log(
    'Front Door',
    'azure-front-door',
    'end',
    'STE',
    each((r) => ({
      time: iso(r.end),
      properties: {
        trackingReference: 'zqx',
        httpMethod: r.method,
        requestUri: url(r),
        requestBytes: '9',
        responseBytes: `${r.size}`,
        timeToFirstByte: '0.001',
        timeTaken: seconds(r.duration),
        httpStatusCode: `${r.status}`,
      },
    })),
  ),
  log(
    'App Service',
    'azure-app-service',
    'end',
    'STE',
    each(
      (r) => `${iso(r.end)},${r.method},${r.path},${r.status},${r.size},${r.duration}`,
      'TimeGenerated,CsMethod,CsUriStem,ScStatus,ScBytes,TimeTaken',
    ),
  ),
  log(
    'Cloudflare',
    'cloudflare',
    'start',
    'STE',
    each(
      (r) =>
        `{"ClientIP":"${client}","ClientRequestBytes":9,"ClientRequestMethod":"${r.method}","ClientRequestURI":"${r.path}","EdgeEndTimestamp":${r.end}000000,"EdgeResponseBytes":${r.size},"EdgeResponseStatus":${r.status},"EdgeStartTimestamp":${r.start}000000}`,
    ),
  ),
  {
    ...log(
      'Bunny',
      'bunny',
      'start',
      'STE',
      each((r) => `HIT|${r.status}|${r.start}|${r.size}|390|${client}|-|${url(r)}|WA|zqxagent|322b|US`),
    ),
    lacks: 'durations',
  },
  log(
    'Squid',
    'squid',
    'end',
    'STE',
    each(
      (r) =>
        `${seconds(r.end)} ${`${r.duration}`.padStart(6)} ${client} TCP_MISS/${r.status} ${r.size} ${r.method} ${url(r)} ${user} HIER_DIRECT/203.0.113.9 text/html`,
    ),
  ),
  log(
    'Heroku',
    'heroku',
    'end',
    'STEN',
    each((r) => [
      `${iso(r.end)} app[web.1]: ${r.method} ${r.path} 200 9 - 1.000 ms`,
      `${iso(r.end)} heroku[router]: at=info method=${r.method} path="${r.path}" host=${host} fwd="${client}" dyno=web.${1 + (r.k % 2)} connect=2ms service=${r.duration - 2}ms status=${r.status} bytes=${r.size} protocol=https`,
    ]),
  ),
  log(
    'Kong',
    'kong',
    'start',
    'STEN',
    each((r) => ({
      request: { method: r.method, uri: r.path, size: 9 },
      response: { status: r.status, size: r.size },
      tries: [{ ip: '203.0.113.9' }, { ip: r.node }],
      latencies: { kong: 1, proxy: 2, request: r.duration },
      started_at: r.start,
    })),
  ),
  log(
    'Zeek',
    'zeek',
    'start',
    'SN',
    each(
      (r) => [seconds(r.start), 'C1', client, r.node, seconds(r.duration), 9, r.size].join('\t'),
      '#separator \\x09',
      '#fields\tts\tuid\tid.orig_h\tid.resp_h\tduration\torig_bytes\tresp_bytes',
      '#types\ttime\tstring\taddr\taddr\tinterval\tcount\tcount',
    ),
  ),
  log(
    'uWSGI',
    'uwsgi',
    'start',
    'STE',
    each(
      (r) =>
        `[pid: 9|app: 0|req: 1/1] ${client} (${user}) {34 vars in 9 bytes} [${asctime(r.start)}] ${r.method} ${r.path} => generated ${r.size} bytes in ${r.k % 2 ? `${r.duration} msecs` : `${r.duration}000 micros`} (HTTP/1.1 ${r.status}) 4 headers in 9 bytes (1 switches on core 0)`,
      '*** Starting uWSGI ***',
    ),
  ),
  log(
    'PHP-FPM',
    'php-fpm',
    'start',
    'TE',
    each(
      (r) =>
        `${client} - ${user} ${apacheTime(r.start)} "${r.method} ${r.path}" ${r.status} /srv/zqx/index.php ${r.duration}.000 2048 5.10%`,
    ),
  ),
  log(
    'Gin',
    'gin',
    'end',
    'TE',
    each(
      (r) =>
        `[GIN] ${iso(r.end).slice(0, 19).replaceAll('-', '/').replace('T', ' - ')} | ${r.status} | ${r.k % 2 ? `   ${r.duration}ms` : `${seconds(r.duration)}s`} |   ${client} | ${r.method}      "${r.path}"`,
      '[GIN-debug] Listening',
    ),
  ),
  log(
    'ASP.NET Core',
    'aspnet',
    'end',
    'STE',
    each((r) => [
      `${iso(r.start)} [INF] Request starting HTTP/1.1 ${r.method} ${url(r)} - null null`,
      `${iso(r.end)} [INF] Executed action Items.Get (Shop) in 1.5ms`,
      `${iso(r.end)} [INF] Request finished HTTP/1.1 ${r.method} ${url(r)} - ${r.status} ${r.size} text/html; charset=utf-8 ${r.duration}.0000ms`,
    ]),
  ),
  {
    ...log(
      'Django',
      'django',
      'end',
      'STE',
      each(
        (r) =>
          `[${apacheTime(r.start, 0).slice(0, 20).replace(':', ' ')}] "${r.method} ${r.path} HTTP/1.1" ${r.status} ${r.size}`,
      ),
    ),
    lacks: 'durations',
  },
  log(
    "IIS's own format",
    'iis',
    'end',
    'STEN',
    each(
      (r) =>
        `${client}, ${user}, 3/${new Date(r.end).getUTCDate()}/2024, ${iso(r.end).slice(11, 19)}, W3SVC1, ZQX${r.k % 2}, ${r.node}, ${r.duration}, 163, ${r.size}, ${r.status}, 0, ${r.method}, ${r.path}, -,`,
    ),
  ),
  log(
    'a Kubernetes audit log',
    'kubernetes-audit',
    'start',
    'TE',
    each((r) => {
      const event = { auditID: `a${r.k}`, requestURI: r.path, verb: 'get', requestReceivedTimestamp: iso(r.start) }
      const last = { stage: 'ResponseComplete', responseStatus: { code: r.status }, stageTimestamp: iso(r.end) }
      return [
        { ...event, stage: 'RequestReceived', stageTimestamp: iso(r.start) },
        { ...event, ...last },
        { ...event, ...last, verb: 'watch' },
      ]
    }),
  ),
  log(
    'MongoDB',
    'mongodb',
    'end',
    'SE',
    each((r) => [
      { t: { $date: iso(r.start) }, s: 'I', msg: 'Connection accepted', attr: { remote: client } },
      {
        ...{ t: { $date: iso(r.end) }, s: 'I', msg: 'Slow query' },
        attr: { ns: `zqx.${r.k % 2 ? 'orders' : 'items'}`, reslen: r.size, durationMillis: r.duration },
      },
    ]),
  ),
  log(
    'Echo',
    'echo',
    'end',
    'STE',
    each((r) => ({
      time: iso(r.end),
      remote_ip: client,
      method: r.method,
      uri: r.path,
      status: r.status,
      latency: 1e6 * r.duration,
      latency_human: `${r.duration}ms`,
      bytes_in: 9,
      bytes_out: r.size,
    })),
  ),
  log(
    "morgan's tiny format in Docker",
    'morgan',
    'end',
    'STE',
    each((r) => ({
      log: `${r.method} ${r.path} ${r.status} ${r.size} - ${r.duration}.000 ms\n`,
      stream: 'stdout',
      time: nanos(r.end),
    })),
  ),
  log(
    "morgan's dev format from kubectl",
    'morgan',
    'end',
    'STEN',
    each(
      (r) =>
        `[pod/zqxpod-${r.k % 2}/app] ${nanos(r.end)} ${r.method} ${r.path} \x1b[32m${r.status}\x1b[0m ${r.duration}.000 ms - ${r.size}`,
    ),
  ),
  log(
    'pino-http',
    'pino',
    'end',
    'STEN',
    each((r) => [
      { level: 30, time: r.start, req: express(r).req, msg: 'working' },
      { level: 30, time: r.end, ...express(r), responseTime: r.duration, msg: 'request completed' },
    ]),
  ),
  log(
    'restify',
    'bunyan',
    'end',
    'STEN',
    each((r) => ({ name: 'audit', level: 30, ...express(r), latency: r.duration, time: iso(r.end), v: 0 })),
  ),
  log(
    'Serilog, compact',
    'serilog',
    'end',
    'TE',
    each((r) => ({ '@t': iso(r.end), ...serilog(r) })),
  ),
  log(
    'Serilog, JSON',
    'serilog',
    'end',
    'TE',
    each((r) => ({ Timestamp: iso(r.end), Properties: serilog(r) })),
  ),
  log(
    'Serilog, text',
    'serilog',
    'end',
    'TE',
    each((r) => [
      `${iso(r.start).replace('T', ' ').replace('Z', ' +00:00')} [INF] Working`,
      `${iso(r.end).replace('T', ' ').replace('Z', ' +00:00')} [INF] HTTP ${r.method} ${r.path} responded ${r.status} in ${r.duration}.0000 ms`,
    ]),
  ),
  log(
    'Lograge',
    'lograge',
    'end',
    'TE',
    each(
      (r) =>
        `I, [${iso(r.end).slice(0, -1)}000 #4]  INFO -- : [zqxid] method=${r.method} path=${r.path} format=html controller=Items action=show status=${r.status} duration=${r.duration}.0 view=1.5 db=0.5`,
    ),
  ),
  log(
    'ECS',
    'ecs',
    'start',
    'STE',
    each((r) => `${iso(r.end)},${iso(r.start)},${r.path},${r.status},${r.size},${r.duration}000000`, ecsColumns),
  ),
  log(
    'ECS from a logger',
    'ecs',
    'end',
    'STE',
    each((r) => ({
      '@timestamp': iso(r.end),
      'log.level': 'info',
      'event.duration': 1e6 * r.duration,
      url: { path: r.path },
      http: { 'response.status_code': r.status, response: { body: { bytes: r.size } } },
    })),
  ),
  log(
    'Vegeta, CSV',
    'vegeta',
    'start',
    'STE',
    each(
      (r) =>
        `${r.start}000000,${r.status},${r.duration}000000,9,${r.size},${r.status === 404 ? '"Not, found"' : ''},,,${r.k},${r.method},${url(r)},`,
    ),
  ),
  log(
    'Vegeta, JSON',
    'vegeta',
    'start',
    'STE',
    each((r) => ({
      code: r.status,
      timestamp: iso(r.start),
      latency: 1e6 * r.duration,
      bytes_out: 9,
      bytes_in: r.size,
      method: r.method,
      url: url(r),
    })),
  ),
  log(
    'ApacheBench',
    'ab',
    'start',
    '',
    each(
      (r) => [asctime(r.start), Math.floor(r.start / 1000), 1, r.duration - 1, r.duration, 2].join('\t'),
      'starttime\tseconds\tctime\tdtime\tttime\twait',
    ),
  ),
  log(
    'hey',
    'hey',
    'start',
    'T',
    each(
      (r) =>
        `${seconds(r.duration)}0,0.0001,0.0000,0.0000,0.0010,0.0001,${r.status},${seconds(r.start - rows[0].start)}0`,
      'response-time,DNS+dialup,DNS,Request-write,Response-delay,Response-read,status-code,offset',
    ),
  ),
  log(
    'h2load',
    'h2load',
    'start',
    'T',
    each((r) => `${r.start}000\t${r.status}\t${r.duration}000`),
  ),
  log(
    'pgbench',
    'pgbench',
    'end',
    'E',
    each((r) => `${r.k % 4} ${r.k} ${r.duration}000 ${r.k % 2} ${Math.floor(r.end / 1000)} ${1000 * (r.end % 1000)}`),
  ),
  log(
    'fio',
    'fio',
    'end',
    'SE',
    each((r) => `${r.end - rows[0].start}, ${r.duration}000000, ${r.k % 2}, ${r.size}, 0`),
  ),
  {
    ...log(
      'BurstGPT',
      'burstgpt',
      'start',
      '',
      each(
        (r) => `${Math.floor((r.start - rows[0].start) / 1000)},ChatGPT,9,9,18,API log`,
        'Timestamp,Model,Request tokens,Response tokens,Total tokens,Log Type',
      ),
    ),
    lacks: 'durations',
  },
]

const nginx = (r) =>
  `${client} - ${user} [${apacheTime(r.end)}] "${r.method} ${r.path} HTTP/1.1" ${r.status} ${r.size} "${url(r)}" "zqxagent" ${seconds(r.duration)}`
const nginxJson = (r) =>
  json({
    time_iso8601: iso(r.end),
    remote_addr: client,
    request: `${r.method} ${r.path} HTTP/1.1`,
    status: r.status,
    body_bytes_sent: r.size,
    request_time: seconds(r.duration),
  })
const pod = (r) => `zqxpod-${r.k % 2}`
const wrapped = (name, has, write, ...above) =>
  log(`nginx in ${name}`, 'clf', 'end', `STE${has}`, each(write, ...above))

const wrappers = [
  wrapped("Docker's JSON", '', (r) => ({ log: `${nginx(r)}\n`, stream: 'stdout', time: nanos(r.end + 7) })),
  wrapped('CRI, in parts', '', (r) => [
    `${nanos(r.end)} stdout P ${nginx(r).slice(0, 30)}`,
    `${nanos(r.end)} stderr F `,
    `${nanos(r.end)} stdout F ${nginx(r).slice(30)}`,
  ]),
  wrapped('the journal', 'N', (r) => `${iso(r.end).slice(0, 19)}+0000 ${pod(r)} nginx[7]: ${nginx(r)}`),
  wrapped("the journal's JSON", 'N', (r) => ({
    __REALTIME_TIMESTAMP: `${r.end}000`,
    _HOSTNAME: pod(r),
    MESSAGE: nginx(r),
  })),
  wrapped('RFC 5424', 'N', (r) => `<190>1 ${iso(r.end)} ${pod(r)} nginx 7 - [meta x="1"] ${nginx(r)}`),
  wrapped('Docker Compose, with timestamps', 'N', (r) => `${pod(r)}  | ${nanos(r.end)} ${nginx(r)}`),
  wrapped("Fluent's JSON round CRI", 'N', (r) => ({
    date: r.end / 1000,
    log: `${nanos(r.end)} stdout F ${nginx(r)}`,
    kubernetes: { pod_name: pod(r) },
  })),
  wrapped(
    "CloudWatch's CSV",
    '',
    (r) => `${iso(r.end).slice(0, -1).replace('T', ' ')},${quoted(`${nginx(r)}\n`)}`,
    '@timestamp,@message',
  ),
  wrapped("CloudWatch's JSON", '', (r) => ({ timestamp: r.end, message: nginx(r), ingestionTime: r.end + 900 })),
  wrapped('Cloud Logging', 'N', (r) => ({
    textPayload: nginx(r),
    insertId: `${r.k}`,
    resource: { labels: { pod_name: pod(r) } },
    timestamp: iso(r.end),
  })),
  wrapped("a shipper's message", '', (r) => ({
    '@timestamp': iso(r.end + 900),
    message: nginx(r),
    log: { offset: 99 * r.k },
  })),
  log(
    "nginx's JSON in Docker's",
    'jsonl',
    'end',
    'STE',
    each((r) => ({ log: `${nginxJson(r)}\n`, stream: 'stdout', time: nanos(r.end + r.k) })),
  ),
]

const dialects = [
  log(
    "nginx's JSON without escape=json",
    'jsonl',
    'end',
    'STE',
    each((r) => nginxJson(r).replace('}', String.raw`,"body":"{\x22zqx\x22:\x5C}","upstream_status":-}`)),
  ),
  log(
    'LTSV',
    'ltsv',
    'end',
    'STE',
    each(
      (r) =>
        `time:[${apacheTime(r.end)}]\thost:${client}\treq:${r.method} ${r.path} HTTP/1.1\tstatus:${r.status}\tsize:${r.size}\treqtime:${seconds(r.duration)}\tapptime:0.001`,
    ),
  ),
  log(
    'logfmt',
    'logfmt',
    'end',
    'STE',
    each((r) => [
      `ts=${iso(r.start)} level=debug msg="a user" name=${user}`,
      `ts=${iso(r.end)} level=info msg="served a request" method=${r.method} path=${r.path} status=${r.status} bytes=${r.size} duration=${r.duration}ms`,
    ]),
  ),
  log(
    "zap's console",
    'jsonl',
    'end',
    'TE',
    each((r) => `${iso(r.end)}\tINFO\tserved\t${json({ path: r.path, status: r.status, latency: `${r.duration}ms` })}`),
  ),
  log(
    'free text',
    'text',
    'end',
    'STE',
    each(
      (r) =>
        `${iso(r.end).slice(0, -1).replace('T', ' ').replace('.', ',')} INFO [${user}:7] ${client} ${r.method} ${r.path} -> ${r.status} (${r.size} bytes) in ${r.duration} ms`,
    ),
  ),
]

export const producerLogs: (ReturnType<typeof log> & { lacks?: string })[] = [...producers, ...wrappers, ...dialects]
