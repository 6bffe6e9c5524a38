/** Application servers, and the request loggers of web frameworks. A logger takes the time when the request has ended. */
import { lineTimeKey } from '../tables/json-objects'
import { logfmtIn } from '../tables/pairs'
import { wrapperTime } from '../values/time-shapes'
import { asJsonOrTable } from './clouds'
import type { Producer, ProducerFacts } from './producer'

const loggedTime = ['time', 'timestamp', '@timestamp', lineTimeKey]
const atEndInMs = { timestampMarks: 'end', durationUnit: 'ms' } as const

/** %t is when the request was received, and %T when it ended; a line does not show which was chosen. */
const phpFpm: ProducerFacts = {
  id: 'php-fpm',
  docs: 'https://www.php.net/manual/en/install.fpm.configuration.php#access-format',
  timestampMarks: 'start',
  timestampVaries: true,
  durationUnit: 'ms',
}

const morgan: ProducerFacts = {
  id: 'morgan',
  docs: 'https://github.com/expressjs/morgan#predefined-formats',
  ...atEndInMs,
}

const serilog: ProducerFacts = {
  id: 'serilog',
  docs: 'https://github.com/serilog/serilog-aspnetcore#request-logging',
  fields: {
    time: ['@t', 'Timestamp'],
    duration: ['Elapsed', 'Properties.Elapsed'],
    status: ['StatusCode', 'Properties.StatusCode'],
    method: ['RequestMethod', 'Properties.RequestMethod'],
    path: ['RequestPath', 'Properties.RequestPath'],
    node: ['MachineName', 'Properties.MachineName'],
  },
  ...atEndInMs,
}

const lograge: ProducerFacts = {
  id: 'lograge',
  docs: 'https://github.com/roidrage/lograge#lograge---taming-rails-default-request-logging',
  fields: { time: loggedTime, duration: 'duration', status: 'status', method: 'method', path: 'path' },
  ...atEndInMs,
  // Its users add the time themselves, some as the event's start.
  timestampVaries: true,
  mayHaveNode: true,
}
const logrageKeys = ['controller', 'action', 'duration', 'method']

export const appServers: Producer[] = [
  {
    id: 'uwsgi',
    kind: 'text',
    docs: 'https://uwsgi-docs.readthedocs.io/en/latest/LogFormat.html',
    pattern:
      /\[pid: \d+\|app: -?\d+\|req: -?\d+\/\d+\] \S* \([^)]*\) \{[^}]*\} \[(?<time>[^\]]+)\] (?<method>\S*) (?<path>\S*) => generated (?<size>\d+) bytes in (?<amount>\d+) (?<unit>msecs|micros)(?: via \S+)? ?\(\S* (?<status>\d+)\)/,
    ignore: /^(\*\*\* |spawned uWSGI|\[uWSGI\] )/,
    derived: {
      duration: { from: ['amount', 'unit'], value: (amount, unit) => amount + (unit === 'msecs' ? 'ms' : 'us') },
    },
    timestampMarks: 'start',
  },
  {
    ...phpFpm,
    kind: 'text',
    // The format that php-fpm's own pool configuration suggests.
    pattern:
      /^\S* - \S* ?(?<time>\d\d\/\w{3}\/\d{4}:\S+ [+-]\d{4}) "(?<path>[^"]*)" (?<status>\d{3}) \S* (?<duration>\d+\.\d{3}) (?<memory>\d+) [\d.]+%/,
  },
  {
    ...phpFpm,
    kind: 'text',
    // Any order that puts the duration, the memory and the share of CPU side by side.
    pattern:
      /^\[?(?<time>\d[^ \]]{17,30}(?: [+-]\d{4})?)\]? (?<method>[A-Z]+) (?<status>\d{3}) (?<duration>\d+\.\d{3} ?ms) (?<memory>\d+) ?[kKM]B [\d.]+%(?: (?<path>\S+))?/,
  },
  {
    id: 'gin',
    kind: 'text',
    docs: 'https://github.com/gin-gonic/gin/blob/master/logger.go',
    pattern:
      /^\[GIN\] (?<date>\S+) - (?<time>\S+) \| *(?<status>\d+) *\| *(?<duration>\S+) *\|[^|]*\| *(?<method>\S+) +"?(?<path>[^"\s]*)/,
    ignore: /^\[GIN-debug\]/,
    timestampMarks: 'end',
  },
  // These formats of morgan's have no time, and so need a wrapper's.
  {
    ...morgan,
    kind: 'text',
    pattern: new RegExp(
      String.raw`^(?<time>${wrapperTime}) (?:\S+ \S+ )?(?<method>[A-Z]+) (?<path>\S+) (?:HTTP/\S+ )?(?<status>\d{3}|-) (?<size>\d+|-) - (?<duration>[\d.]+|-) ms$`,
    ),
  },
  {
    ...morgan,
    kind: 'text',
    pattern: new RegExp(
      String.raw`^(?<time>${wrapperTime}) (?<method>[A-Z]+) (?<path>\S+) (?<status>\d{3}|-) (?<duration>[\d.]+|-) ms - (?<size>\d+|-)$`,
    ),
  },
  {
    id: 'pino',
    kind: 'json',
    docs: 'https://github.com/pinojs/pino-http#example',
    signature: ['req.url', 'res', 'responseTime'],
    fields: {
      ...{ time: loggedTime, duration: 'responseTime', size: 'res.headers.content-length' },
      ...{ status: 'res.statusCode', method: 'req.method', path: 'req.url', node: 'hostname' },
    },
    ...atEndInMs,
  },
  {
    id: 'bunyan',
    kind: 'json',
    docs: 'https://restify.com/docs/plugins-api/#auditlogger',
    signature: ['v', 'time', 'req.url', 'res.statusCode', 'latency'],
    fields: {
      ...{ time: 'time', duration: 'latency', size: 'res.headers.content-length' },
      ...{ status: 'res.statusCode', method: 'req.method', path: 'req.url', node: 'hostname' },
    },
    ...atEndInMs,
  },
  {
    id: 'echo',
    kind: 'json',
    docs: 'https://echo.labstack.com/docs/middleware/logger',
    signature: ['time', 'latency', 'latency_human', 'uri'],
    fields: {
      time: 'time',
      duration: 'latency_human',
      size: 'bytes_out',
      status: 'status',
      method: 'method',
      path: 'uri',
    },
    timestampMarks: 'end',
  },
  { ...serilog, kind: 'json', signature: ['@t', 'RequestPath', 'Elapsed'] },
  { ...serilog, kind: 'json', signature: ['Timestamp', 'Properties.RequestPath', 'Properties.Elapsed'] },
  {
    ...serilog,
    kind: 'text',
    pattern:
      /^\[?(?<time>\d[\d:.T -]{7,26}(?:Z| ?[+-]\d\d:\d\d)?) \[?[A-Z]{3}\] HTTP "?(?<method>[A-Z]+)"? "?(?<path>[^"\s]+)"? responded (?<status>\d+) in (?<duration>[\d.]+) ms/,
    ignore: /^\[?\d[\d:.TZ +-]{7,34} \[?[A-Z]{3}\] (?!HTTP )/,
    fields: {},
  },
  {
    id: 'aspnet',
    kind: 'text',
    docs: 'https://github.com/dotnet/aspnetcore/blob/main/src/Hosting/Hosting/src/Internal/HostingRequestFinishedLog.cs',
    // Before .NET 8, the request's own type and length stand before the dash.
    pattern:
      /^\[?(?<time>\d[\d:.T -]{7,26}(?:Z| ?[+-]\d\d:\d\d)?)[ |\]].{0,200}?Request finished HTTP\/\S+ (?<method>[A-Z]+) (?<path>\S+) (?:\S+ \S+ )?- (?<status>\d{3}) (?:(?<size>\d+)|\S+) .{0,100}?(?<duration>\d+(?:\.\d+)?)ms$/,
    ignore: /^(?!.*Request finished )/,
    ...atEndInMs,
  },
  {
    id: 'django',
    kind: 'text',
    docs: 'https://docs.djangoproject.com/en/stable/ref/logging/#django-server',
    pattern: /^\[(?<time>\d\d\/\w{3}\/\d{4} [\d:]{8})\] "(?<path>[^"]*)" (?<status>\d{3}) (?<size>\d+|-)$/,
    timestampMarks: 'end',
  },
  {
    id: 'iis',
    kind: 'text',
    docs: 'https://learn.microsoft.com/en-us/windows/win32/http/iis-logging',
    pattern:
      /^\S+, [^,]*, (?<date>[\d/.-]{6,10}), (?<time>[\d:]{7,8}), W3SVC\d+, (?<node>[^,]*), \S+, (?<duration>\d+), (?<bytes_received>\d+), (?<size>\d+), (?<status>\d{3}), \d+, (?<method>[A-Z]+), (?<path>[^,]*)/,
    ...atEndInMs,
  },
  { ...lograge, kind: 'json', signature: logrageKeys },
  { ...lograge, kind: 'json', signature: logrageKeys, parse: logfmtIn },
  // The schema leaves open which moment @timestamp marks.
  ...asJsonOrTable(['@timestamp', 'event.duration'], {
    id: 'ecs',
    docs: 'https://www.elastic.co/docs/reference/ecs/ecs-event',
    fields: {
      ...{ time: ['event.start', '@timestamp'], duration: 'event.duration', status: 'http.response.status_code' },
      ...{ size: ['http.response.body.bytes', 'http.response.bytes'], method: 'http.request.method' },
      path: ['url.path', 'url.original', 'url.full'],
      node: ['service.node.name', 'kubernetes.pod.name', 'host.name', 'host.hostname'],
    },
    durationUnit: 'ns',
  }),
]
