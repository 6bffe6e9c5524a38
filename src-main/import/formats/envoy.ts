/**
 * Envoy's default access log, and Istio's, which has three more fields after the flags. START_TIME is the request's
 * start, and DURATION is in milliseconds. A JSON log with Envoy's field names as keys is read the same way.
 */
import type { TextFormat } from '../format'
import { patternFormat } from '../tables/by-pattern'
import { jsonReader, jsonScore, type JsonObject } from '../tables/json-objects'

const spec = { timestampMarks: 'start', durationUnit: 'ms' } as const

const text = patternFormat('envoy', "it does not have the fields of Envoy's access log", {
  ...spec,
  pattern:
    /\[(?<time>\d{4}-\d\d-\d\dT[^\]]{8,30})\] "(?<path>[^"]*)" (?<status>\d+|-) [A-Z,-]+ (?:(?:\S+ \S+ )?"[^"]*" ){0,2}(?<received_bytes>\d+) (?<size>\d+) (?<duration>\d+|-) (?<upstream_time>\d+|-)(?:(?: "[^"]*"){4} "(?<node>[^"]*)")?/,
  ignore: /^\[\d{4}-\d\d-\d\d [\d:.]+\]\[\d+\]\[\w+\]/,
})

/** A log whose owner has renamed these keys is left to the general reader, which finds them by their names. */
const ownKeys = ['start_time', 'duration', 'response_code']
const isRequest = (object: JsonObject): boolean =>
  ownKeys.every((key) => key in object) && ('response_flags' in object || 'upstream_host' in object)
const fields = {
  ...{ time: 'start_time', size: 'bytes_sent', duration: 'duration' },
  ...{ status: 'response_code', method: 'method', path: 'path', node: 'upstream_host' },
}

export const envoy: TextFormat = {
  id: 'envoy',
  score: (head, settings) => Math.max(text.score(head, settings), jsonScore(head, isRequest)),
  open: (head, reading) =>
    jsonScore(head, isRequest) > 0
      ? jsonReader(head, reading, { ...spec, fields, isRequest })
      : text.open(head, reading),
}
