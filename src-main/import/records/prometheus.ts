/**
 * The answer of Prometheus' /api/v1/query_range (its "HTTP API" page), which arrives here with a series on each line:
 * its labels under "metric", and pairs of seconds since 1970 and a value under "values".
 */
import { Refusal } from '@shared/refusal'
import type { TextFormat } from '../format'
import { isRecord } from '../is-record'
import { objectIn, textAt } from '../tables/json-objects'
import { after, layoutOf, sureScore } from './requests'
import { climbs, IntervalCounts, kindNotes, labelsOf, stepOf, type SeriesKind } from './series'

function seriesIn(line: string): { label(name: string): string; samples: [number, number][] } | null {
  const object = line.includes('"metric"') ? objectIn(line) : null
  if (!object || !isRecord(object.metric)) return null
  const pairs: unknown = object.values ?? [object.value]
  const samples = (Array.isArray(pairs) ? pairs : []).flatMap((pair: unknown): [number, number][] =>
    Array.isArray(pair) && typeof pair[0] === 'number' && pair[0] > 0 && pair[0] < 1e10 && typeof pair[1] === 'string'
      ? [[pair[0], Number(pair[1])]]
      : [],
  )
  return samples.length > 0 ? { label: (name) => textAt(object, ['metric', name]), samples } : null
}

const remedy = 'query a counter of requests, or sum(rate(...)) of one'

/** `given` is the kind that the user named with --input-format. */
const prometheusFormat = (id: 'prometheus' | SeriesKind, given?: SeriesKind): TextFormat => ({
  id,
  score: (head, { format }) => ((!given || format === id) && head.some(seriesIn) ? sureScore : 0),
  open(head, reading) {
    const first = head.flatMap((line) => seriesIn(line) ?? [])
    // A function such as rate() or sum() drops the metric's name.
    const metric = first.at(0)?.label('__name__') ?? ''
    const values = first.map(({ samples }) => samples.map(([, value]) => value))
    const isTotal =
      values.some(climbs) &&
      values.flat().every(Number.isInteger) &&
      values.every((own) => climbs(own) || new Set(own).size < 5)
    const kind =
      given ??
      (/_(total|count|bucket)$/.test(metric) && !/rate/.test(metric) ? 'counter' : isTotal ? 'counter' : 'rate')
    const isOther =
      /_(sum|bytes_total|seconds_total)$/.test(metric) ||
      (metric !== '' && kind === 'rate' && !/rate|rps|qps/.test(metric))
    if (isOther && !given) throw new Refusal(`The metric in "${reading.name}" does not count requests; ${remedy}.`)
    if (metric === '' && kind === 'rate' && !given)
      reading.warn(
        'The result does not name its query, and was taken for requests a second, as rate() gives; with increase() or anything else, the rate is wrong.',
      )
    reading.assume(kindNotes[kind])
    const counts = new IntervalCounts(reading, kind, stepOf(first.at(0)?.samples.map(([time]) => time) ?? []))
    return {
      layout: layoutOf('dates', 'start', ['count', 'status', 'method', 'path']),
      read(line) {
        const series = seriesIn(line)
        if (!series) return reading.skip('it is not a series of samples')
        // Each bucket of a histogram includes those below it.
        if (!['', '+Inf'].includes(series.label('le'))) return
        const labels = labelsOf(series.label)
        for (const [time, value] of series.samples)
          counts.add(String(reading.line), labels, after({ seconds: 0, fraction: 0 }, time), value)
      },
      end: () => counts.end(),
    }
  },
})

export const prometheusFormats = [
  prometheusFormat('prometheus'),
  prometheusFormat('counter', 'counter'),
  prometheusFormat('rate', 'rate'),
]
