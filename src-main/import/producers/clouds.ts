/** The load balancers, gateways, CDNs and object stores of the clouds. */
import { sum } from '../../engine/linalg/vector'
import type { JsonProducer, Producer, ProducerFacts, TableProducer } from './producer'

/** A log that is exported both as JSON and as a table, whose columns are the dotted keys. */
export const asJsonOrTable = (signature: string[], facts: ProducerFacts): [JsonProducer, TableProducer] => [
  { ...facts, kind: 'json', signature },
  { ...facts, kind: 'table', signature },
]

const albTimes = ['request_processing_time', 'target_processing_time', 'response_processing_time']

const aws: Producer[] = [
  // The log itself is read by formats/load-balancers.ts; this is its export from Athena.
  {
    id: 'alb',
    kind: 'table',
    docs: 'https://docs.aws.amazon.com/elasticloadbalancing/latest/application/load-balancer-access-logs.html',
    signature: ['time', ...albTimes],
    fields: {
      ...{ time: 'time', duration: 'total_time', size: 'sent_bytes', status: 'elb_status_code' },
      ...{ method: 'request_verb', path: 'request_url', node: 'target_ip' },
    },
    derived: {
      total_time: {
        from: ['time', 'request_creation_time', 'target_ip', ...albTimes],
        value(time, created, target, ...parts) {
          const isWhole = parts.every((part) => part !== '' && Number(part) >= 0)
          const seconds = isWhole
            ? sum(parts.map(Number))
            : target
              ? (Date.parse(time) - Date.parse(created)) / 1000
              : NaN
          return seconds >= 0 ? seconds.toFixed(6) : ''
        },
      },
    },
    timestampMarks: 'end',
    durationUnit: 's',
  },
  {
    id: 'nlb',
    kind: 'text',
    docs: 'https://docs.aws.amazon.com/elasticloadbalancing/latest/network/load-balancer-access-logs.html',
    pattern:
      /^tls \d\.\d (?<time>\S+) \S+ \S+ \S+ \S+ (?<duration>\d+|-) (?<tls_handshake_time>\S+) (?<received_bytes>\d+) (?<size>\d+)/,
    timestampMarks: 'end',
    durationUnit: 'ms',
    isUtc: true,
    caveat: 'A Network Load Balancer logs TLS connections, so each is taken for one request, however many it carried.',
  },
  {
    id: 's3',
    kind: 'text',
    docs: 'https://docs.aws.amazon.com/AmazonS3/latest/userguide/LogFormat.html',
    pattern:
      /^\S+ \S+ \[(?<time>[^\]]{20,30})\] \S+ \S+ \S+ (?<operation>[A-Z3]+\.[\w.]+) \S+ (?:"(?<path>.*?)"|-) (?<status>\d{3}|-) \S+ (?<size>\d+|-) (?<object_size>\d+|-) (?<duration>\d+|-) (?<turn_around_time>\d+|-)/,
    fields: { endpoint: 'operation' },
    timestampMarks: 'start',
    durationUnit: 'ms',
  },
  ...['requestTimeEpoch', 'requestTime'].flatMap((time) =>
    asJsonOrTable([time, 'httpMethod', 'status'], {
      id: 'api-gateway',
      docs: 'https://docs.aws.amazon.com/apigateway/latest/developerguide/http-api-logging-variables.html',
      fields: {
        ...{ time, duration: ['responseLatency', 'latency'], size: 'responseLength', status: 'status' },
        ...{ method: 'httpMethod', path: ['path', 'resourcePath', 'routeKey'] },
      },
      timestampMarks: 'start',
      durationUnit: 'ms',
    }),
  ),
  {
    id: 'cloudfront',
    kind: 'json',
    docs: 'https://docs.aws.amazon.com/AmazonCloudFront/latest/DeveloperGuide/standard-logs-reference.html',
    signature: ['date', 'time', 'x-edge-location'],
    fields: {
      ...{ time: 'time', date: 'date', duration: 'time-taken', size: 'sc-bytes' },
      ...{ status: 'sc-status', method: 'cs-method', path: 'cs-uri-stem' },
    },
    timestampMarks: 'end',
    durationUnit: 's',
    isUtc: true,
  },
]

const google: Producer[] = [
  // Load balancers and Cloud Run log the start. A program that writes such entries itself logs the end.
  ...asJsonOrTable(['timestamp', 'insertId', 'httpRequest.status'], {
    id: 'cloud-logging',
    docs: 'https://cloud.google.com/logging/docs/reference/v2/rest/v2/LogEntry#httprequest',
    fields: {
      time: ['protoPayload.startTime', 'timestamp'],
      duration: ['httpRequest.latency', 'protoPayload.latency'],
      size: ['httpRequest.responseSize', 'protoPayload.responseSize'],
      status: 'httpRequest.status',
      method: ['httpRequest.requestMethod', 'protoPayload.method'],
      path: ['httpRequest.requestUrl', 'protoPayload.resource'],
      node: ['labels.instanceId', 'protoPayload.instanceId', 'httpRequest.serverIp'],
    },
    timestampMarks: 'start',
    timestampVaries: true,
    durationUnit: 's',
  }).map((entry) =>
    // A request that got no response has no status.
    entry.kind === 'json' ? { ...entry, signature: ['timestamp', 'insertId', 'httpRequest'] } : entry,
  ),
  {
    id: 'cloud-storage',
    kind: 'table',
    docs: 'https://cloud.google.com/storage/docs/access-logs#format',
    signature: ['time_micros', 'time_taken_micros', 'sc_bytes'],
    fields: {
      ...{ time: 'time_micros', duration: 'time_taken_micros', size: 'sc_bytes' },
      ...{ status: 'sc_status', method: 'cs_method', path: 'cs_uri' },
    },
    timestampMarks: 'end',
    durationUnit: 'us',
  },
]

/** Azure does not document which moment its timestamps mark. Its proxies write a line when the response is sent. */
const azureTiming = { timestampMarks: 'end', timestampVaries: true } as const
const generated = ['TimeGenerated', 'TimeGenerated [UTC]']

const gateway: ProducerFacts = {
  ...azureTiming,
  id: 'azure-gateway',
  docs: 'https://learn.microsoft.com/azure/application-gateway/monitor-application-gateway-reference',
  fields: {
    time: ['timeStamp', 'time', ...generated],
    duration: ['properties.timeTaken', 'TimeTaken', 'timeTaken_d'],
    size: ['properties.sentBytes', 'SentBytes', 'sentBytes_d'],
    status: ['properties.httpStatus', 'HttpStatus', 'httpStatus_d'],
    method: ['properties.httpMethod', 'HttpMethod', 'httpMethod_s'],
    path: ['properties.requestUri', 'RequestUri', 'requestUri_s'],
    node: ['properties.serverRouted', 'ServerRouted', 'serverRouted_s'],
  },
  durationUnit: 's',
}

const azure: Producer[] = [
  // Version 2 logs seconds, and has fields that version 1, with its milliseconds, lacks.
  { ...gateway, kind: 'json', signature: ['properties.httpStatus', 'properties.serverResponseLatency'] },
  { ...gateway, kind: 'json', signature: ['properties.httpStatus', 'properties.timeTaken', 'timeStamp'] },
  { ...gateway, kind: 'json', signature: ['properties.httpStatus', 'properties.timeTaken'], durationUnit: 'ms' },
  { ...gateway, kind: 'table', signature: ['TimeTaken', 'HttpStatus', 'ServerResponseLatency'] },
  { ...gateway, kind: 'table', signature: ['timeTaken_d', 'httpStatus_d', 'serverResponseLatency_s'] },
  {
    ...azureTiming,
    id: 'azure-front-door',
    kind: 'json',
    docs: 'https://learn.microsoft.com/azure/frontdoor/monitor-front-door',
    signature: ['time', 'properties.trackingReference', 'properties.timeTaken'],
    fields: {
      ...{ time: 'time', duration: 'properties.timeTaken', size: 'properties.responseBytes' },
      ...{ status: 'properties.httpStatusCode', method: 'properties.httpMethod', path: 'properties.requestUri' },
      node: 'properties.originIp',
    },
    durationUnit: 's',
  },
  ...asJsonOrTable(['CsUriStem', 'ScStatus', 'TimeTaken'], {
    ...azureTiming,
    id: 'azure-app-service',
    docs: 'https://learn.microsoft.com/azure/azure-monitor/reference/tables/appservicehttplogs',
    fields: {
      ...{ time: generated, duration: 'TimeTaken', size: 'ScBytes', status: 'ScStatus' },
      ...{ method: 'CsMethod', path: 'CsUriStem', node: 'ComputerName' },
    },
    durationUnit: 'ms',
  }),
]

const cdns: Producer[] = [
  ...asJsonOrTable(['EdgeStartTimestamp'], {
    id: 'cloudflare',
    docs: 'https://developers.cloudflare.com/logs/reference/log-fields/zone/http_requests/',
    fields: {
      ...{ time: 'EdgeStartTimestamp', end: 'EdgeEndTimestamp', size: 'EdgeResponseBytes', node: 'OriginIP' },
      ...{ status: 'EdgeResponseStatus', method: 'ClientRequestMethod' },
      path: ['ClientRequestPath', 'ClientRequestURI'],
    },
    timestampMarks: 'start',
  }),
  {
    id: 'bunny',
    kind: 'text',
    docs: 'https://docs.bunny.net/docs/cdn-log-format',
    pattern: /^[A-Z-]+\|(?<status>\d{1,3})\|(?<time>\d{13})\|(?<size>\d+)\|\d+\|[^|]*\|[^|]*\|(?<path>[^|]*)\|/,
  },
]

export const clouds = [...aws, ...google, ...azure, ...cdns]
