/** One number on each line: interarrival times in seconds, unless they are plainly timestamps or are said to be counts. */
import { timeUnits, unitNames } from '@shared/import-settings'
import { Refusal } from '@shared/refusal'
import { shareOf, type LineReader, type Reading, type TextFormat } from '../format'
import { findTable } from '../tables/find-table'
import { timestampKind } from '../values/dates'
import { isNumeric, numberNormaliser, quantityReader, unitInName } from '../values/numbers'
import { epochUnit, medianOf, timestampReader } from '../values/timestamps'

/** Without the quotes and the empty cells that a spreadsheet adds. */
function cell(line: string): string {
  const [first, last] = [line.charCodeAt(0), line.charCodeAt(line.length - 1)]
  const isBare = first >= 48 && first <= 57 && last >= 48 && last <= 57
  return isBare || line.length > 200 ? line : line.replace(/^[\s,;"]+(?=[^\s,;"]|$)|[\s,;"]+$/g, '')
}

/** A space may group thousands, but "12 345" is more often two columns. */
const isOneNumber = (text: string): boolean =>
  isNumeric(text) && !/\d[ \t]+\d|\.\d*,\d*\.|\.(\d\d?|\d{4,}),|,(\d\d?|\d{4,})\.|\d{4},\d*[.,]|^0\.\d*,/.test(text)

/** Whether the comma in lines such as "17,250" stands between two columns. */
function hasTwoColumns(head: string[], values: string[]): boolean {
  const above = head[head.findIndex((line) => isNumeric(cell(line))) - 1]
  const shape = above === undefined ? /^(\d+),(\d+)$/ : /^([\d.]+),([\d.]+)$/
  const pairs = head.map((line) => shape.exec(line.trim())).filter((pair) => pair !== null)
  if (pairs.length < 0.9 * values.length) return false
  if (above !== undefined) return /\S,\s?\S/.test(above)
  const isDecimal =
    pairs.some(([, , after]) => /^0\d/.test(after)) || shareOf(pairs, ([, before]) => before === '0') > 0.3
  return !isDecimal
}

/** Whether the numbers are one column of a table whose other cells are often empty, which `cell` would hide. */
function isSparseTable(head: string[]): boolean {
  const { names, named, delimiter, fit, sample } = findTable(head)
  if (delimiter === ' ' || fit < 0.9) return false
  const isUsed = (name: string, c: number): boolean =>
    (named && name !== `column ${c + 1}`) || sample.some((row) => row[c] !== '')
  return names.filter(isUsed).length > 1 && sample.some((row) => row.includes(''))
}

/** Timestamps nearly always rise from line to line, whereas interarrival times fall as often as they rise. */
function lookLikeTimestamps(values: number[]): boolean {
  if (epochUnit(medianOf(values)) && Math.min(...values) > 0.9 * medianOf(values)) return true
  const steps = values.slice(1).map((value, k) => value - values[k])
  const fall = steps.reduce((total, step) => total - Math.min(0, step), 0)
  const rises = steps.filter((step) => step > 0).length
  return rises >= 2 && (fall === 0 || (rises >= 10 && fall < 0.2 * (values[values.length - 1] - values[0])))
}

function numberReader(sample: string[], title: string, reading: Reading): LineReader {
  const { row, settings } = reading
  const style = { what: 'the numbers', name: title, offsetUnit: 's' as const }
  const normalise = numberNormaliser(sample, { ...style, whole: settings.numbers === 'counts' }, reading)
  const guessed = settings.interval
    ? 'counts'
    : lookLikeTimestamps(sample.map((text) => Number(normalise(text))))
      ? 'timestamps'
      : 'gaps'
  const variant = settings.numbers === 'auto' ? guessed : settings.numbers
  if (variant === 'timestamps') {
    const timestamps = timestampReader(sample, style, reading)
    reading.assume('The numbers are arrival times (--numbers).')
    return {
      layout: { variant, times: timestamps.times, timestampMarks: 'start', fields: { time: '' } },
      read: (text) => (timestamps.read(text, row) ? reading.add() : reading.skip('it is not a time')),
    }
  }
  if (variant === 'gaps') {
    const unit = settings.timeUnit ?? unitInName(title) ?? 's'
    const gapIn = quantityReader(sample, style, reading, timeUnits[unit])
    reading.assume(`The numbers are interarrival times, in ${unitNames[unit]} (--numbers, --time-unit).`)
    return {
      layout: { variant, times: 'gaps', timestampMarks: 'start', fields: { gap: '' } },
      read(text) {
        row.gap = gapIn(text)
        if (row.gap >= 0 && row.gap < 1e15) reading.add()
        else reading.skip(row.gap < 0 ? 'an interarrival time cannot be negative' : 'it is not a number of usable size')
      },
    }
  }
  const { interval } = settings
  if (!interval) throw new Refusal('Bare counts do not say how long an interval is; give that with --interval.')
  let index = 0
  return {
    layout: { variant, times: 'offsets', timestampMarks: 'start', fields: { time: '', count: '' } },
    read(text) {
      const time = interval * index++
      row.seconds = Math.floor(time)
      row.fraction = time - row.seconds
      row.count = Number(normalise(text) || NaN)
      if (Number.isInteger(row.count) && row.count >= 0) reading.add()
      else reading.skip('its count is not a whole number')
    },
  }
}

export const numbers: TextFormat = {
  id: 'numbers',
  score(head, settings) {
    const cells = head.filter((line) => !line.startsWith('#')).map(cell)
    const values = cells.filter(isOneNumber)
    if (values.length === 0 || (!settings.decimal && hasTwoColumns(head, values))) return 0
    if (isSparseTable(head)) return 0
    if (shareOf(values, (text) => text.length > 8 && !epochUnit(Number(text)) && timestampKind(text)) > 0.9) return 0
    return (0.6 * values.length) / cells.slice(Math.min(5, cells.indexOf(values[0]))).filter(Boolean).length
  },
  open(head, reading) {
    const cells = head.map(cell)
    let titles = Math.max(0, cells.findIndex(isOneNumber))
    const reader = numberReader(cells.filter(isOneNumber), cells[titles - 1] ?? '', reading)
    return {
      layout: reader.layout,
      read(line) {
        const text = cell(line)
        if (titles-- <= 0 && text !== '' && !text.startsWith('#')) reader.read(text)
      },
    }
  },
}
