/** Proxies, gateways and network monitors. */
import { findTable, type DelimitedTable } from '../tables/find-table'
import { isoTime } from '../values/time-shapes'
import type { Producer, ProducerFacts } from './producer'

/** Zeek names its columns on a line that starts with "#fields". */
function zeekTable(head: string[]): DelimitedTable {
  const header = head.find((line) => line.startsWith('#fields\t'))
  if (!header) return findTable(head)
  const names = header.split('\t').slice(1)
  const sample = head.filter((line) => !line.startsWith('#')).map((line) => line.split('\t'))
  return { names, named: true, sample, delimiter: '\t', strict: false, fit: 1, preamble: 0 }
}

const zeek: ProducerFacts = {
  id: 'zeek',
  docs: 'https://docs.zeek.org/en/master/logs/conn.html',
  fields: {
    ...{ time: 'ts', duration: 'duration', size: ['resp_bytes', 'response_body_len'] },
    ...{ status: 'status_code', method: 'method', path: 'uri', node: 'id.resp_h' },
  },
  timestampMarks: 'start',
  durationUnit: 's',
}

export const proxies: Producer[] = [
  {
    id: 'squid',
    kind: 'text',
    docs: 'https://wiki.squid-cache.org/Features/LogFormat',
    pattern:
      /^ ?(?<time>\d{9,10}\.\d{3}) +(?<duration>-?\d+) \S+ [A-Z_]+\/(?<status>\d{3}) (?<size>\d+) (?<method>\S+) (?<path>\S+)/,
    timestampMarks: 'end',
    durationUnit: 'ms',
  },
  {
    id: 'heroku',
    kind: 'text',
    docs: 'https://devcenter.heroku.com/articles/http-routing#heroku-router-log-format',
    pattern: new RegExp(
      String.raw`^(?<time>${isoTime}) (?:heroku\[router\]: )?(?:sock=\w+ )?at=\w+ (?:code=\w+ desc="[^"]*" )?method=(?<method>\S+) path="?(?<path>[^" ]*).* dyno=(?<node>\S*) (?:queue=\S* wait=\S* )?connect=(?<connect>\d*)(?:ms)? service=(?<service>\d*)(?:ms)? status=(?<status>\d*) bytes=(?<size>\d*)`,
    ),
    ignore: /^\S+ (app|heroku)\[(?!router)[\w.-]+\]:/,
    derived: {
      duration: {
        from: ['connect', 'service'],
        value: (connect, service) => (connect || service ? String(Number(connect) + Number(service)) : ''),
      },
    },
    timestampMarks: 'end',
    durationUnit: 'ms',
  },
  {
    id: 'kong',
    kind: 'json',
    docs: 'https://developer.konghq.com/plugins/file-log/#log-format',
    signature: ['started_at', 'latencies'],
    fields: {
      ...{ time: 'started_at', duration: 'latencies.request', size: 'response.size', status: 'response.status' },
      ...{ method: 'request.method', path: 'request.uri', node: 'tries.last.ip' },
    },
    // The last try gave the response.
    reshape: (parsed) => {
      const last: unknown = Array.isArray(parsed.tries) ? parsed.tries.at(-1) : undefined
      return { ...parsed, tries: { last } }
    },
    timestampMarks: 'start',
    durationUnit: 'ms',
  },
  { ...zeek, kind: 'table', signature: ['ts', 'uid', 'id.resp_h'], tableOf: zeekTable },
  { ...zeek, kind: 'json', signature: ['ts', 'uid', 'id.resp_h'] },
]
