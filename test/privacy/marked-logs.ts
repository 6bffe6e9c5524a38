/** A log in every format, in which each address, URL, user and header is marked so that it can be searched for. */
import { Random } from '@main/engine/simulation/random'

/** Every marked text holds one of these. */
export const marks = /zqx|203\.0\.113\.|2001:db8/i
/** 203.0.113.77, as a packet holds it. */
export const addressBytes = Buffer.from([203, 0, 113, 77])

const [host, user, agent, cookie] = ['zqxhost.example', 'zqxuser', 'zqxagent/1.0', 'session=zqxcookie']

const random = new Random(5, 0)
let clock = Date.UTC(2024, 2, 15, 12)
export const requests = Array.from({ length: 400 }, (_, k) => {
  const at = new Date((clock += Math.ceil(-3000 * Math.log(random.uniform()))))
  const [iso, [, day, month, year, time]] = [at.toISOString(), at.toUTCString().split(' ')]
  const path = `/zqxpath/${k}`
  const target = `${path}?token=zqxquery`
  return {
    ...{
      at: at.getTime(),
      iso,
      local: `${day}/${month}/${year}:${time}`,
      path,
      target,
      url: `https://${host}${target}`,
    },
    address: k % 7 === 6 ? `2001:db8::${k}` : `203.0.113.${k % 250}`,
    // A client can send any word as its method.
    method: k % 50 === 49 ? 'ZQXMETHOD' : 'GET',
    bytes: Math.ceil(9000 * random.uniform()),
    ms: Math.ceil(400 * random.uniform()),
  }
})
type Request = (typeof requests)[number]

/** With the faults of real logs, since it is complaints that are tempted to quote a line. */
function text(head: string[], line: (request: Request) => string | object, tail: string[] = []) {
  const lines = requests.map((request, k) => {
    const swapped = {
      150: { bytes: request.address },
      151: { ms: request.path },
      152: { at: user, iso: user, local: user },
    }
    const made = line({ ...request, ...swapped[k] })
    const whole = typeof made === 'string' ? made : JSON.stringify(made)
    return k % 40 === 39 ? `error for ${request.address} at ${request.url}` : k === 153 ? whole.slice(0, 45) : whole
  })
  return `${[...head, ...lines, ...tail].join('\n')}\n`
}

const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer)

function packet({ target }: Request) {
  const bytes = Buffer.alloc(128)
  Buffer.concat([Buffer.alloc(12), Buffer.from([8, 0, 0x45]), Buffer.alloc(11), addressBytes, addressBytes]).copy(bytes)
  bytes.write(`GET ${target} HTTP/1.1\r\nHost: ${host}`, 54)
  return bytes
}

const block = (type: number, ...body: Buffer[]) => {
  const length = 12 + Buffer.concat(body).length
  return Buffer.concat([words(type, length), ...body, words(length)])
}

const combined = (r: Request) =>
  `${r.address} - ${user} [${r.local} +0000] "${r.method} ${r.target} HTTP/1.1" 200 ${r.bytes} "${r.url}" "${agent}"`
const balanced = (r: Request) =>
  `${r.iso} zqxlb ${r.address}:4711 203.0.113.9:80 0.001 ${r.ms}e-3 0.001 200 200 0 ${r.bytes} "${r.method} ${r.url} HTTP/1.1" "${agent}" - -`.replace(
    /\d+e-3/,
    (seconds) => Number(seconds).toFixed(3),
  )
const dateAndTime = ({ iso }: Request, between: string) => iso.slice(0, 19).replace('T', between)

/** `format` is what Caudal must take the file for. */
export const markedLogs: { name: string; format: string; content: string | Buffer; settings?: object }[] = [
  { name: 'combined.log', format: 'clf', content: text([], combined) },
  {
    name: 'timed.log',
    format: 'clf',
    content: text([], (r) => `${host}:443 ${combined(r)} 203.0.113.9:80 ${r.ms / 1000}`),
  },
  {
    name: 'iis.log',
    format: 'w3c',
    content: text(
      [
        `#Remark: ${host}`,
        '#Fields: date time s-ip cs-method cs-uri-stem cs-username c-ip cs(Cookie) sc-status sc-bytes time-taken',
      ],
      (r) =>
        `${dateAndTime(r, ' ')} 203.0.113.9 ${r.method} ${r.path} ${user} ${r.address} ${cookie} 200 ${r.bytes} ${r.ms}`,
    ),
  },
  {
    name: 'cloudfront.log',
    format: 'cloudfront',
    content: text(
      [
        '#Version: 1.0',
        '#Fields: date time x-edge-location sc-bytes c-ip cs-method cs(Host) cs-uri-stem sc-status time-taken',
      ],
      (r) => [dateAndTime(r, '\t'), 'ZQX1', r.bytes, r.address, r.method, host, r.path, 200, r.ms / 1000].join('\t'),
    ),
  },
  { name: 'elb.log', format: 'elb', content: text([], balanced) },
  { name: 'alb.log', format: 'alb', content: text([], (r) => `https ${balanced(r)} arn:zqx "Root=zqx" "${host}"`) },
  {
    name: 'haproxy.log',
    format: 'haproxy',
    content: text(
      [],
      (r) =>
        `Mar 15 12:00:00 ${host} haproxy[1]: ${r.address}:4711 [${r.local}.000] zqxfront zqxback/zqx1 0/0/0/1/${r.ms} 200 ${r.bytes} - - ---- 0/0/0/0/0 0/0 {${cookie}} "${r.method} ${r.target} HTTP/1.1"`,
    ),
  },
  {
    name: 'envoy.log',
    format: 'envoy',
    content: text(
      [],
      (r) =>
        `[${r.iso}] "${r.method} ${r.target} HTTP/1.1" 200 - 0 ${r.bytes} ${r.ms} 1 "${r.address}" "${agent}" "zqx" "${host}" "203.0.113.9:80"`,
    ),
  },
  {
    name: 'caddy.jsonl',
    format: 'caddy',
    content: text([], (r) => ({
      ...{ ts: r.at / 1000, user_id: user, duration: r.ms / 1000, size: r.bytes, status: 200 },
      request: { remote_ip: r.address, method: r.method, host, uri: r.target, headers: { 'X-Zqx-Size': [12] } },
    })),
  },
  {
    name: 'traefik.jsonl',
    format: 'traefik',
    content: text([], (r) => ({
      ...{
        ClientHost: r.address,
        ClientUsername: user,
        RequestHost: host,
        RequestMethod: r.method,
        RequestPath: r.target,
        ServiceAddr: `${host}:80`,
      },
      ...{ StartUTC: r.iso, DownstreamContentSize: r.bytes, DownstreamStatus: 200, Duration: r.ms * 1e6 },
    })),
  },
  {
    name: 'results.jtl',
    format: 'jmeter',
    content: text(['timeStamp,elapsed,label,responseCode,responseMessage,threadName,dataType,success,bytes,URL'], (r) =>
      [r.at, r.ms, r.path, 200, `OK ${user}`, `${r.address} 1-1`, 'text', true, r.bytes, r.url].join(),
    ),
  },
  {
    name: 'results.xml',
    format: 'jmeter-xml',
    content: text(
      ['<?xml version="1.0"?>', '<testResults version="1.2">'],
      (r) => `<httpSample t="${r.ms}" ts="${r.at}" lb="${r.url}" rc="200" rm="OK" tn="${r.address}" by="${r.bytes}"/>`,
      ['</testResults>'],
    ),
  },
  {
    name: 'k6.csv',
    format: 'k6-csv',
    content: text(['metric_name,timestamp,metric_value,method,name,status,url,extra_tags'], (r) =>
      ['http_req_duration', r.at / 1000, r.ms, r.method, r.url, 200, r.url, `ip=${r.address}`].join(),
    ),
  },
  {
    name: 'k6.jsonl',
    format: 'k6-json',
    content: text([], (r) => ({
      ...{ metric: 'http_req_duration', type: 'Point' },
      data: {
        time: r.iso,
        value: r.ms,
        tags: { url: r.url, name: 'zqxstep', vu: user, ip: r.address, method: r.method, status: '200' },
      },
    })),
  },
  {
    name: 'capture.pcap',
    format: 'pcap',
    content: Buffer.concat([
      words(0xa1b2c3d4, 0x40002, 0, 0, 65_535, 1),
      ...requests.flatMap((r) => [words(r.at / 1000, 1000 * (r.at % 1000), 128, 128 + r.bytes), packet(r)]),
    ]),
  },
  {
    name: 'capture.pcapng',
    format: 'pcapng',
    content: Buffer.concat([
      block(0x0a0d0d0a, words(0x1a2b3c4d, 1, -1, -1)),
      // The interface has a name, and a later block resolves an address.
      block(1, words(1, 65_535, 0x80002), Buffer.from('zqxeth00'), words(0)),
      block(4, words(0xc0001), addressBytes, Buffer.from('zqxhost\0'), words(0)),
      ...requests.map((r) =>
        block(6, words(0, (1000 * r.at) / 2 ** 32, (1000 * r.at) % 2 ** 32, 128, 128 + r.bytes), packet(r)),
      ),
    ]),
  },
  {
    name: 'headed.csv',
    format: 'csv',
    content: text(
      [`Exported from https://${host}/zqxreport by ${user}`, 'time,client,user,method,url,bytes,duration_ms'],
      (r) => [r.iso, r.address, user, r.method, r.url, r.bytes, r.ms].join(),
    ),
  },
  {
    name: 'headless.csv',
    format: 'csv',
    content: text([], (r) => [r.address, r.iso, r.method, r.url, 200, r.bytes].join()),
  },
  {
    name: 'headless-after-a-fault.csv',
    format: 'csv',
    content: text([`203.0.113.1,${user},GET,https://${host}/zqx/latency,-,/zqx/size`], (r) =>
      [r.address, r.iso, r.method, r.url, 200, r.bytes].join(),
    ),
  },
  {
    name: 'a-column-for-each-url.csv',
    format: 'csv',
    content: text([`time,https://${host}/zqxpath latency ms,203.0.113.9 bytes,/zqxpath/rows`], (r) =>
      [r.iso, r.ms, r.bytes, r.bytes % 9].join(),
    ),
  },
  {
    name: 'events.jsonl',
    format: 'jsonl',
    content: text([], (r) => ({
      ...{ time: r.iso, client: r.address, user, method: r.method, url: r.url, bytes: r.bytes, duration_ms: r.ms },
      ...{ route: '/zqxroute/:id', hostname: `zqxnode${r.ms % 2}` },
      // Keys can be data too.
      upstreams: { '203.0.113.9': { latency: r.ms }, [host]: { bytes: 1 }, '/zqxpath': { rows: 2 } },
    })),
  },
  { name: 'stamps.txt', format: 'timestamps', content: text([`# from ${host}`], (r) => `${r.at}`) },
  {
    name: 'own-format.log',
    format: 'log-format',
    content: text([], (r) => `${host}|${r.address}|[${r.local} +0000]|${r.method} ${r.target} HTTP/1.1|200|${r.bytes}`),
    settings: { logFormat: `${host}|%h|%t|%r|%>s|%b` },
  },
  {
    name: 'own-pattern.log',
    format: 'pattern',
    content: text([], (r) => `${r.address} asked ${host} for ${r.path} at ${r.iso} and got ${r.bytes}`),
    settings: { pattern: `asked ${host} for (?<path>\\S+) at (?<time>\\S+) and got (?<size>\\S+)` },
  },
]
