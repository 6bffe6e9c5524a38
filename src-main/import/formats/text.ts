/**
 * Lines of text in no known format. A line counts as a request only if it has a time, and a path or a duration; lines
 * with nothing but a time are read only if all are alike, and with a warning.
 */
import { shareOf, type TextFormat } from '../format'
import { lineFields } from '../guess/line-fields'
import { bindTable } from '../tables/bind'
import { timeShapes } from '../values/time-shapes'
import { upstreamReader } from './clf-upstream'

type Fields = Map<string, string>

const maxColumns = 60
const isTimed = (fields: Fields): boolean => [...fields.values()].some((text) => /^[\d.m]+[nuµμm]?s$/.test(text))
const hasMethod = (fields: Fields): boolean => /^[A-Z]+ /.test(fields.get('request') ?? '')
const hasTarget = (fields: Fields): boolean => fields.has('request')

/** The spelling of the time, and what tells a request from the program's other lines. */
function survey(lines: string[]): { shape: RegExp; isRequest: ((fields: Fields) => boolean) | null; share: number } {
  const shares = timeShapes.map((shape) => shareOf(lines, (line) => shape.test(line.slice(0, 4000))))
  const shape = timeShapes[shares.findIndex((share) => share >= 0.8 * Math.max(...shares))]
  const rows = lines.flatMap((line) => lineFields(line, shape) ?? [])
  // A path alone may be a file's, so it must be on most lines.
  const tests = [
    [hasMethod, 0.1],
    [isTimed, 0.1],
    [hasTarget, 0.8],
  ] as const
  // Where each line with a path is followed by one that has only the duration, the second says more.
  const [starts, ends] = [rows.filter(hasMethod), rows.filter((fields) => isTimed(fields) && !hasMethod(fields))]
  const endsApart =
    !starts.some(isTimed) && Math.abs(ends.length - starts.length) <= 0.1 * starts.length && ends.length > 0
  const [isRequest] = endsApart ? [isTimed] : (tests.find(([test, least]) => shareOf(rows, test) >= least) ?? [])
  if (isRequest) return { shape, isRequest, share: rows.filter(isRequest).length / lines.length }
  const widths = lines.map((line) => line.trim().split(/\s+/).length)
  const isEven = shareOf(widths, (width) => width === widths[widths.length >> 1]) > 0.9
  return { shape, isRequest: null, share: isEven && rows.length > 0.9 * lines.length ? 0.1 : 0 }
}

export const text: TextFormat = {
  id: 'text',
  score(head) {
    const { share } = survey(head)
    return share > 0 ? 0.1 + 0.2 * share : 0
  },
  open(head, reading) {
    const lines = [...head, ...reading.later.flat()]
    const { shape, isRequest: test } = survey(lines)
    const found = lines.flatMap((line) => {
      const fields = lineFields(line, shape)
      return fields && (!test || test(fields)) ? [{ line, fields }] : []
    })
    // A program that logs a request's start and its end has a duration on only some of the lines with a path.
    const timedShare = shareOf(found, ({ fields }) => isTimed(fields))
    const isPaired = timedShare > 0.25 && timedShare < 0.6 && found.slice(0, 10).some(({ fields }) => isTimed(fields))
    const requests = isPaired ? found.filter(({ fields }) => isTimed(fields)) : found
    const counts = new Map([['time', Infinity]])
    for (const { fields } of requests) for (const name of fields.keys()) counts.set(name, (counts.get(name) ?? 0) + 1)
    const names = [...counts.keys()]
      .filter((name) => (counts.get(name) ?? 0) > 0.05 * requests.length)
      .slice(0, maxColumns)
    const upstream = upstreamReader(requests.slice(0, 200).map(({ line }) => line.slice(-1000)))
    const rowOf = (fields: Fields, line: string): string[] => [
      ...names.map((name) => fields.get(name) ?? ''),
      ...(upstream ? [upstream(line.slice(-1000))] : []),
    ]
    const table = {
      names: upstream ? [...names, 'upstream'] : names,
      named: true,
      sample: requests.map(({ fields, line }) => rowOf(fields, line)),
    }
    const binding = bindTable(table, reading, { isWrittenLive: true })
    if (!test)
      reading.warn(
        'The lines are in no known format, and each was taken for one request at its first timestamp; if that is wrong, describe them with --pattern.',
      )
    return {
      layout: binding.layout,
      independent: binding.layout.times === 'dates',
      read(line) {
        const fields = lineFields(line, shape)
        if (!fields) reading.skip('it has no time like the other lines')
        else if (test && !test(fields))
          reading.skip(`it has no ${test === isTimed ? 'duration' : 'request'} like the other lines`)
        else if (isPaired && !isTimed(fields)) reading.skip("it has no duration, and may only mark a request's start")
        else binding.read(rowOf(fields, line))
      },
      end: binding.end,
    }
  },
}
