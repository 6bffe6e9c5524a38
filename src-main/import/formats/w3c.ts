/**
 * The W3C extended format of IIS and CloudFront. Both timestamp a request, in UTC, when it is finished. time-taken is in
 * milliseconds for IIS and in seconds for CloudFront and in the W3C draft. A #Fields line may change the columns.
 */
import type { FormatId } from '@shared/import-settings'
import { Refusal } from '@shared/refusal'
import { counted } from '@shared/wording'
import { specificFormatScore, shareOf, type LineReader, type Reading, type TextFormat } from '../format'
import { bindTable, type Binding } from '../tables/bind'
import type { FieldSpec } from '../tables/field-spec'
import type { Table } from '../tables/table'
import { splitLine } from '../tables/split-line'

const fieldsLine = /^#\s*Fields:\s*(.*)/i
/** Each field's standard name, then its name in IIS's Advanced Logging or in other servers. */
const fieldNames = {
  time: ['time', 'time-local'],
  date: ['date', 'date-local'],
  size: ['sc-bytes', 'bytes'],
  duration: ['time-taken', 'TimeTakenMS'],
  status: ['sc-status'],
  method: ['cs-method'],
  path: ['cs-uri-stem', 'cs-uri'],
  node: ['s-computername', 's-ip'],
}

function fieldSpecOf(id: FormatId, { names, sample }: Table, head: string[]): FieldSpec {
  const fields = Object.fromEntries(
    Object.entries(fieldNames).map(([role, own]) => [role, own.find((name) => names.includes(name))]),
  )
  const software = head.find((line) => line.startsWith('#Software')) ?? 'IIS'
  const hasFractions = sample.some((row) => row[names.indexOf('time-taken')]?.includes('.'))
  const durationUnit = id === 'cloudfront' || hasFractions ? 's' : /Microsoft|IIS/.test(software) ? 'ms' : undefined
  return { fields, timestampMarks: 'end', durationUnit, isUtc: fields.time === 'time' }
}

/** CloudFront's columns have a fixed order, so its lines can be read when the header was cut off. */
const cloudFrontNames =
  'date time x-edge-location sc-bytes c-ip cs-method cs(Host) cs-uri-stem sc-status cs(Referer) cs(User-Agent) cs-uri-query cs(Cookie) x-edge-result-type x-edge-request-id x-host-header cs-protocol cs-bytes time-taken'
const cloudFrontLine = /^\d{4}-\d\d-\d\d\t\d\d:\d\d:\d\d\t[A-Z]{3}[\w-]*\t\d+\t\S+\t[A-Z]+\t/

const namesIn = (head: string[]): string | undefined => head.map((line) => fieldsLine.exec(line)?.[1]).find(Boolean)

function cut(line: string, width: number): string[] {
  if (line.includes('\t')) return line.split('\t')
  const plain = line.trim().split(' ')
  return plain.length === width && !line.startsWith('"') ? plain : (splitLine(line, ' ', false) as string[])
}

function open(id: FormatId, head: string[], reading: Reading): LineReader {
  let header = namesIn(head) ?? (id === 'cloudfront' ? cloudFrontNames : '')
  if (!header) throw new Refusal(`"${reading.name}" has no #Fields line; put back the header that the server wrote.`)
  const bindings = new Map<string, Binding>()
  let names: string[] = []
  let day = ''
  // A log of one day may leave the date to its #Date line.
  const withDay = (row: string[]): string[] =>
    names.at(-1) === 'date' && row.length < names.length ? [...row, day] : row
  let width = 0

  function bind(lines: string[]): Binding {
    names = header.trim().split(/\s+/)
    width = names.length
    if (day && !names.includes('date')) names.push('date')
    const rows = lines.filter((line) => !line.startsWith('#')).map((line) => cut(line, width))
    const sample = rows.filter((row) => row.length >= width).map(withDay)
    const table = { names, named: true, sample }
    const binding = bindings.get(header) ?? bindTable(table, reading, fieldSpecOf(id, table, head))
    bindings.set(header, binding)
    return binding
  }

  const dayIn = (line: string): string | undefined => /^#Date:\s*(\S+)/.exec(line)?.[1]
  day = head.map(dayIn).find(Boolean) ?? ''
  const change = head.findIndex((line) => (fieldsLine.exec(line)?.[1] ?? header) !== header)
  let binding: Binding | null = bind(change < 0 ? head : head.slice(0, change))
  const { layout } = binding
  return {
    layout,
    read(line) {
      if (line.startsWith('#')) {
        day = dayIn(line) ?? day
        const next = fieldsLine.exec(line)?.[1] ?? header
        if (next !== header) [header, binding] = [next, null]
        return
      }
      if (!binding) {
        binding = bind([line])
        layout.fields = { ...binding.layout.fields, ...layout.fields }
      }
      const row = cut(line, width)
      if (row.length === width || (id === 'cloudfront' && row.length > width)) binding.read(withDay(row))
      else reading.skip(`it has ${counted(row.length, 'field')} where #Fields names ${width}`)
    },
    end: () => bindings.forEach((each) => each.end()),
  }
}

export const w3c: TextFormat = {
  id: 'w3c',
  score: (head) => (/\btime\b/.test(namesIn(head) ?? '') ? 0.96 : 0),
  open: (head, reading) => open('w3c', head, reading),
}

export const cloudfront: TextFormat = {
  id: 'cloudfront',
  score: (head) =>
    namesIn(head)?.includes('x-edge-') ? 0.97 : specificFormatScore(shareOf(head, (line) => cloudFrontLine.test(line))),
  open: (head, reading) => open('cloudfront', head, reading),
}
