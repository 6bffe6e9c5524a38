/** Load generators that write a line for each request, and public traces that are replayed as load. */
import type { Producer } from './producer'

/** What parts two cells, also after a spreadsheet has saved the file again. */
const comma = String.raw`"?[,;|\t] ?"?`

export const loadGenerators: Producer[] = [
  {
    id: 'vegeta',
    kind: 'text',
    docs: 'https://github.com/tsenart/vegeta#encode-command',
    pattern: new RegExp(
      String.raw`^"?(?<time>\d{19})${comma}(?<status>\d{1,3})${comma}(?<duration>\d+)${comma}(?<bytes_out>\d+)${comma}(?<size>\d+)${comma}(?:.*${comma}\d+${comma}(?<method>[A-Z]+)${comma}(?<path>[^,;\t"]*))?`,
    ),
    timestampMarks: 'start',
    durationUnit: 'ns',
  },
  {
    id: 'vegeta',
    kind: 'json',
    docs: 'https://github.com/tsenart/vegeta#encode-command',
    signature: ['timestamp', 'code', 'latency', 'bytes_in', 'bytes_out'],
    fields: { time: 'timestamp', duration: 'latency', size: 'bytes_in', status: 'code', method: 'method', path: 'url' },
    timestampMarks: 'start',
    durationUnit: 'ns',
  },
  {
    id: 'ab',
    kind: 'table',
    docs: 'https://httpd.apache.org/docs/2.4/programs/ab.html',
    signature: ['starttime', 'seconds', 'ctime', 'dtime', 'ttime'],
    fields: { time: 'seconds', duration: 'ttime' },
    timestampMarks: 'start',
    durationUnit: 'ms',
  },
  {
    id: 'hey',
    kind: 'table',
    docs: 'https://github.com/rakyll/hey/blob/master/requester/print.go',
    signature: ['response-time', 'DNS+dialup', 'offset'],
    fields: { time: 'offset', duration: 'response-time', status: 'status-code' },
    timestampMarks: 'start',
    timeUnit: 's',
    durationUnit: 's',
  },
  {
    id: 'h2load',
    kind: 'text',
    docs: 'https://nghttp2.org/documentation/h2load.1.html#cmdoption-h2load-log-file',
    pattern: /^(?<time>\d{16})\t(?<status>-1|\d{3})\t(?<duration>\d+)$/,
    timestampMarks: 'start',
    durationUnit: 'us',
  },
  {
    id: 'pgbench',
    kind: 'text',
    docs: 'https://www.postgresql.org/docs/current/pgbench.html#TRANSACTION-LOGGING',
    pattern:
      /^(?<client>\d{1,5}) \d+ (?:(?<duration>\d+)|skipped|failed|serialization|deadlock) (?<script>\d{1,3}) (?<epoch>\d{10}) (?<micros>\d{1,6})(?: (?<lag>\d+))?(?: \d+)?$/,
    derived: {
      time: { from: ['epoch', 'micros'], value: (epoch, micros) => `${epoch}.${micros.padStart(6, '0')}` },
      endpoint: { from: ['script'], value: (script) => `script ${script}` },
      status: { from: ['duration'], value: (duration) => (duration ? '200' : '500') },
      // With --rate a lag follows, and the clients are then no users who wait for their last answer.
      thread: { from: ['client', 'lag'], value: (client, lag) => (lag ? '' : client) },
    },
    timestampMarks: 'end',
    durationUnit: 'us',
  },
  {
    id: 'fio',
    kind: 'text',
    docs: 'https://fio.readthedocs.io/en/latest/fio_doc.html#log-file-formats',
    pattern: /^(?<time>\d+), (?<duration>\d+), (?<direction>[012]), (?<size>\d{3,})(?:, (?:0x)?[\da-f]+){0,3}$/,
    derived: { endpoint: { from: ['direction'], value: (direction) => ['read', 'write', 'trim'][Number(direction)] } },
    timestampMarks: 'end',
    timeUnit: 'ms',
    durationUnit: 'ns',
    caveat:
      "The file was read as fio's log of latencies, but its logs of bandwidth and IOPS look the same; for those, give --column duration=none.",
  },
  {
    id: 'burstgpt',
    kind: 'table',
    docs: 'https://github.com/HPMLL/BurstGPT#schema',
    signature: ['Timestamp', 'Model', 'Request tokens', 'Response tokens', 'Log Type'],
    timestampMarks: 'start',
    timeUnit: 's',
  },
]
