/** Load generators that write a line for each request. */
import type { Producer } from './producer'

export const loadGenerators: Producer[] = [
  {
    id: 'vegeta',
    kind: 'text',
    docs: 'https://github.com/tsenart/vegeta#encode-command',
    pattern:
      /^(?<time>\d{19}),(?<status>\d{1,3}),(?<duration>\d+),(?<bytes_out>\d+),(?<size>\d+),(?:.*,\d+,(?<method>[A-Z]+),"?(?<path>[^,"]*))?/,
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
]
