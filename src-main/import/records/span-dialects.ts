/** A span as OpenTelemetry, Jaeger and Zipkin each write it. */
import { isRecord } from '../is-record'
import { textAt, valueAt, type JsonObject } from '../tables/json-objects'
import { held } from './pending'
import { instantOfDigits, outcome, secondsBetween, type Instant, type Request } from './requests'

/** What makes a span a service's request, the surest first. */
export const entryKinds = ['server', 'consumer', 'root'] as const

export interface Source {
  service: string
  node: string
}

export interface Span {
  /** Null for a span that is no request: a call to another service, or a part of the work. */
  entry: (typeof entryKinds)[number] | null
  isRoot: boolean
  /** Null if its time cannot be read. */
  request: Request | null
  /** Where it ran; or, if the object that holds the span says that, the key under which it does. */
  source: Source | string
}

type Attributes = (...names: string[]) => string

const listAt = (object: JsonObject, ...path: string[]): JsonObject[] => {
  const value = valueAt(object, path)
  return Array.isArray(value) ? value.filter(isRecord) : []
}

const scalar = (value: unknown): string =>
  typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean' ? String(value) : ''

/** Gives the first of some attributes that is there. OTLP wraps each value in an object that names its type. */
function attributesOf(given: unknown): Attributes {
  const pairs = Array.isArray(given) ? given.filter(isRecord).map(({ key, value }) => [key, value] as const) : []
  const values = new Map(isRecord(given) ? Object.entries(given) : pairs)
  const text = (value: unknown): string => scalar(isRecord(value) ? Object.values(value)[0] : value)
  return (...names) => names.map((name) => text(values.get(name))).find(Boolean) ?? ''
}

const sourceOf = (service: string, attribute: Attributes): Source => ({
  service: held(service, 200),
  node: held(attribute('k8s.pod.name', 'service.instance.id', 'host.name', 'hostname', 'ip'), 200),
})

/** One in how many traces was kept, by Jaeger's sampler tags, Honeycomb's SampleRate or OpenTelemetry's threshold. */
function weightOf(attribute: Attributes, traceState: string): number {
  const threshold = /\bth:([\da-f]{1,14})/.exec(traceState)?.[1]
  if (threshold) return 1 / (1 - parseInt(threshold, 16) / 16 ** threshold.length)
  if (attribute('sampler.type') === 'probabilistic') return 1 / Number(attribute('sampler.param'))
  return parseFloat(attribute('SampleRate', 'sampleRate'))
}

interface Written {
  kind: string
  isRoot: boolean
  name: string
  time: Instant | null
  duration: number
  hasFailed: boolean
  attribute: Attributes
  traceState?: string
}

/** The attributes are those of OpenTelemetry's semantic conventions for HTTP, new and old. */
function spanOf(
  { kind, isRoot, name, time, duration, hasFailed, attribute, traceState = '' }: Written,
  source: Span['source'],
): Span {
  const entry = /server|^2$/i.test(kind) ? 'server' : /consumer|^5$/i.test(kind) ? 'consumer' : isRoot ? 'root' : null
  if (!entry || !time) return { entry, isRoot, source, request: null }
  const code = Number(attribute('http.response.status_code', 'http.status_code'))
  const route = attribute('http.route', 'url.path', 'http.target', 'http.path', 'url.full', 'http.url')
  const request = {
    ...{ time, duration, target: held(route || name), method: held(attribute('http.request.method', 'http.method')) },
    status: hasFailed && !(code >= 400) ? outcome.failed : code || outcome.succeeded,
    size: parseInt(attribute('http.response.body.size', 'http.response_content_length', 'response_size')),
    weight: weightOf(attribute, traceState),
  }
  return { entry, isRoot, source, request }
}

const lengthOf = (start: Instant | null, end: Instant | null): number =>
  start && end ? secondsBetween(start, end) : NaN

/** OTLP's JSON encoding (opentelemetry-proto, trace.proto): nanoseconds; kind 2 is a server, and status code 2 an error. */
function otlpSpan(span: JsonObject): Span {
  const time = instantOfDigits(span.startTimeUnixNano, 9)
  const written = {
    ...{ time, duration: lengthOf(time, instantOfDigits(span.endTimeUnixNano, 9)), kind: scalar(span.kind) },
    ...{ name: scalar(span.name), isRoot: /^0*$/.test(scalar(span.parentSpanId)), traceState: scalar(span.traceState) },
    hasFailed: /ERROR|^2$/.test(textAt(span, ['status', 'code'])),
    attribute: attributesOf(span.attributes),
  }
  return spanOf(written, '')
}

/** The JSON of Jaeger's UI and query API: microseconds, with the kind among the tags. */
function jaegerSpan(span: JsonObject): Span {
  const attribute = attributesOf(span.tags)
  const written = {
    ...{ time: instantOfDigits(span.startTime, 6), duration: parseFloat(scalar(span.duration)) / 1e6, attribute },
    ...{ kind: attribute('span.kind'), name: scalar(span.operationName), hasFailed: attribute('error') === 'true' },
    isRoot: listAt(span, 'references').length === 0 && /^0*$/.test(scalar(span.parentSpanID)),
  }
  const own = isRecord(span.process) && sourceOf(scalar(span.process.serviceName), attributesOf(span.process.tags))
  return spanOf(written, own || held(scalar(span.processID)))
}

/** Zipkin's API, version 2: microseconds. Any "error" tag marks a failure. */
function zipkinSpan(span: JsonObject): Span {
  const written = {
    ...{ time: instantOfDigits(span.timestamp, 6), duration: parseFloat(scalar(span.duration)) / 1e6 },
    ...{ kind: scalar(span.kind), name: scalar(span.name), isRoot: !span.parentId, attribute: attributesOf(span.tags) },
    hasFailed: isRecord(span.tags) && 'error' in span.tags,
  }
  const endpoint = attributesOf(span.localEndpoint)
  return spanOf(written, { service: held(endpoint('serviceName'), 200), node: held(endpoint('ipv4', 'ipv6'), 200) })
}

/** Null for an object that is no span. */
export function spanIn(object: JsonObject): Span | null {
  if ('startTimeUnixNano' in object) return otlpSpan(object)
  if ('spanID' in object && 'startTime' in object) return jaegerSpan(object)
  return 'traceId' in object && 'id' in object && 'localEndpoint' in object ? zipkinSpan(object) : null
}

/** For the object that held the spans before it, where each of them ran; null for any other object. */
export function sourcesIn(object: JsonObject): ((key: string) => Source) | null {
  const { processes } = object
  if (isRecord(processes)) {
    return (key) => {
      const process = processes[key]
      return isRecord(process)
        ? sourceOf(scalar(process.serviceName), attributesOf(process.tags))
        : { service: '', node: '' }
    }
  }
  if (!('scopeSpans' in object || 'instrumentationLibrarySpans' in object)) return null
  const attribute = attributesOf(listAt(object, 'resource', 'attributes'))
  const source = sourceOf(attribute('service.name'), attribute)
  return () => source
}
