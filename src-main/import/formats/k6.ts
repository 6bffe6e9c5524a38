/**
 * k6's results, as CSV or JSON. A request writes a dozen metrics; it is counted by its http_req_duration, which is in
 * milliseconds and timestamped at the request's end. data_received is per iteration, so requests have no sizes. The number
 * of active virtual users (VUs) is the metric vus, written once a second. A request names its VU only if the system
 * tag "vu" is on: as a tag in old versions, and as metadata in newer ones.
 */
import type { TextFormat } from '../format'
import { bindTable } from '../tables/bind'
import { delimitedReader } from '../tables/delimited'
import { findTable } from '../tables/find-table'
import { valuesOf } from '../tables/table'
import { jsonReader, jsonScore, textAt, type JsonObject } from '../tables/json-objects'
import { quantityReader } from '../values/numbers'

const spec = { timestampMarks: 'end', durationUnit: 'ms', loadGenerator: 'k6' } as const
const isRequestMetric = (name: unknown): boolean => name === 'http_req_duration' || name === 'grpc_req_duration'

/** The VU in a CSV column of further tags or metadata, such as "iter=7&vu=3". */
const packedVu = /^(?:\w+=[^&]*&)*vu=(\d+)/

export const k6Csv: TextFormat = {
  id: 'k6-csv',
  score: (head) =>
    head.slice(0, 20).some((line) => /metric.name/i.test(line) && /metric.value/i.test(line)) ? 0.96 : 0,
  open(head, reading) {
    const found = findTable(head)
    const table = { ...found, names: found.names.map((name) => name.toLowerCase().replaceAll(' ', '_')) }
    const packed = table.names.findIndex((_, column) => table.sample.some((row) => packedVu.test(row[column])))
    const fields = {
      ...{ time: 'timestamp', duration: 'metric_value', status: 'status', method: 'method', path: 'url' },
      ...{ endpoint: 'name', thread: table.names[packed] ?? 'vu' },
    }
    const binding = bindTable(table, reading, { ...spec, fields })
    const [metric, value] = ['metric_name', 'metric_value'].map((name) => table.names.indexOf(name))
    const numberIn = quantityReader(valuesOf(table, value), { ...table, what: 'column "metric_value"' }, reading)
    return delimitedReader(table, binding, reading, (row) => {
      if (packed >= 0) row[packed] = packedVu.exec(row[packed] ?? '')?.[1] ?? ''
      if (isRequestMetric(row[metric])) binding.read(row)
      else if (row[metric] === 'vus' && binding.readTime(row)) reading.addUserSample(numberIn(row[value]))
      else if (row[metric] === 'data_received') reading.addBytes(numberIn(row[value]))
    })
  },
}

const isK6 = (object: JsonObject): boolean =>
  'metric' in object && (object.type === 'Point' || object.type === 'Metric')

export const k6Json: TextFormat = {
  id: 'k6-json',
  score: (head) => jsonScore(head, isK6),
  open: (head, reading) =>
    jsonReader(head, reading, {
      ...spec,
      fields: {
        ...{ time: 'data.time', duration: 'data.value' },
        ...{ status: 'data.tags.status', method: 'data.tags.method', path: 'data.tags.url' },
        endpoint: 'data.tags.name',
        thread: head.some((line) => /"metadata": ?\{[^}]*"vu"/.test(line)) ? 'data.metadata.vu' : 'data.tags.vu',
      },
      isRequest: (object) => object.type === 'Point' && isRequestMetric(object.metric),
      other(object, readTime) {
        if (object.type !== 'Point') return
        const value = (): number => Number(textAt(object, ['data', 'value']))
        if (object.metric === 'data_received') reading.addBytes(value())
        else if (object.metric === 'vus' && readTime()) reading.addUserSample(value())
      },
    }),
}
