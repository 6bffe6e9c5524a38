/**
 * Traefik's JSON access log: StartUTC is the request's start and Duration is in nanoseconds. Its text log is the
 * common format with a trailing duration.
 */
import type { TextFormat } from '../format'
import { jsonReader, jsonScore, type JsonObject } from '../tables/json-objects'

const isRequest = (object: JsonObject): boolean => 'StartUTC' in object || 'StartLocal' in object

const fields = {
  ...{ size: 'DownstreamContentSize', duration: 'Duration' },
  ...{ status: 'DownstreamStatus', method: 'RequestMethod', path: 'RequestPath', node: 'ServiceAddr' },
}

export const traefik: TextFormat = {
  id: 'traefik',
  score: (head) => jsonScore(head, isRequest),
  open(head, reading) {
    const time = head.some((line) => line.includes('"StartUTC"')) ? 'StartUTC' : 'StartLocal'
    return jsonReader(head, reading, {
      isRequest,
      fields: { time, ...fields },
      timestampMarks: 'start',
      durationUnit: 'ns',
    })
  },
}
