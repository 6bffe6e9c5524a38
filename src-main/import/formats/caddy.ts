/**
 * Caddy's access log, from the JSON encoder or the console one, which puts the time in front of the object. `ts` is
 * when the line was written, at the request's end; `duration` is in seconds, unless `duration_format` has made it a
 * text with a unit, or a whole number of milliseconds or nanoseconds.
 */
import { unitNames, type TimeUnit } from '@shared/import-settings'
import type { Reading, TextFormat } from '../format'
import { jsonReader, jsonScore, objectIn, type JsonObject } from '../tables/json-objects'
import { medianOf } from '../values/timestamps'

function parse(line: string): JsonObject | null {
  const start = line.indexOf('\t{')
  if (start < 0) return objectIn(line)
  const object = objectIn(line.slice(start))
  return object && { ts: line.slice(0, line.indexOf('\t')), ...object }
}

const isRequest = (object: JsonObject): boolean =>
  'ts' in object && typeof object.request === 'object' && 'duration' in object && 'size' in object

const fields = {
  ...{ time: 'ts', size: 'size', duration: 'duration' },
  ...{ status: 'status', method: 'request.method', path: 'request.uri' },
}

/** Seconds come with nine decimals, so whole numbers are another unit; no request is served within 5,000 ns. */
function durationUnit(head: string[], reading: Reading): TimeUnit {
  const durations = head.map(parse).flatMap((object) => (object && isRequest(object) ? [object.duration] : []))
  if (reading.settings.durationUnit || !durations.every(Number.isInteger) || !durations.some(Boolean)) return 's'
  const unit = medianOf(durations.map(Number).filter(Boolean)) < 5000 ? 'ms' : 'ns'
  reading.warn(
    `The durations are whole numbers, so Caddy's duration_format is not seconds, and they were read as ${unitNames[unit]}; if that is wrong, give the unit with --duration-unit.`,
  )
  return unit
}

export const caddy: TextFormat = {
  id: 'caddy',
  score: (head) => jsonScore(head, isRequest, parse),
  open: (head, reading) =>
    jsonReader(head, reading, {
      parse,
      isRequest,
      fields,
      mayHaveNode: true,
      timestampMarks: 'end',
      durationUnit: durationUnit(head, reading),
    }),
}
