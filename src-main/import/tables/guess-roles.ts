/** Gives columns their roles: as the user says, else as the format does, else by their names, and last by their values. */
import { isClassField, isDetailRole, roles, type Role } from '@shared/import-settings'
import { Refusal } from '@shared/refusal'
import { shareOf, type Reading } from '../format'
import { durationField, ending, isQuantity, whole } from '../guess/duration-fields'
import { timestampKind } from '../values/dates'
import { isNumeric, wordsOf } from '../values/numbers'
import { epochUnit, medianOf } from '../values/timestamps'
import { mayBeAddress } from './column-names'
import { guessEndpoint, guessNode, guessUsers } from './guess-details'
import { isOutcomeColumn } from './outcomes'
import { isPlaceName, valuesOf, type Assignment, type Table } from './table'

/** The columns of all the roles but those that only describe a request. */
export const essentialColumns = (found: Assignment): number[] =>
  Object.entries(found).flatMap(([role, column]) => (isDetailRole(role) ? [] : [column]))

type NamedRole = 'time' | 'gap' | 'size' | 'count' | 'status' | 'method' | 'path'

/** For each role, patterns for the words of a name, the surest first. */
const namePatterns: Record<NamedRole, RegExp[]> = {
  time: [
    ending('(start|arrival|begin|submit|received?)(ed)?( ?(time ?stamp|time|ts|at|utc|date))?'),
    /^msec$/,
    ending('time ?stamp|date ?time|ts|epoch|time (iso8601|local|utc|epoch|unix)|unix ?time'),
    whole('(event |log |frame |relative )?time|t|date|when|zeit|offset|minute|second|hour|day'),
    ending('(end|finish|complete|completion|create)(e?d)?( ?(time|at))?'),
  ],
  gap: [ending('inter ?arrival( times?)?|iat|gaps?')],
  size: [
    /^(body )?bytes( sent| out)?$|^(response |resp |res |file |body )?(size|bytes)( in)?( b|( [kmg]i? ?b)| bytes)?$|^sc bytes$/,
    /(^| )(bytes (sent|out|written)|sent bytes|(response|resp|res|body) (body )?(size|bytes|length)|content (length|size))$/,
    /(^| )(bytes|size|größe)$|^(frame |packet )?(len|length)$/,
  ],
  count: [
    /^((num|number of|total|n) )?(counts?|requests?|reqs?|hits|arrivals|calls|events|n|value)( count| total)?$|count$/,
  ],
  status: [/(^| )(status|status ?code|(response|http|result) code)$/, /^(code|resp|rc)$/],
  method: [/(^| )(method|verb)$/],
  path: [/(^| )(path|uri|uri stem)$/, /(^| )(url|endpoint|route)$/, /^(request|req|label|name)$/],
}

/** Names of columns that measure work. Other numeric columns may identify a user, so they are kept only on request. */
const measureWords = /tokens\b|\b(token|length|len|size|bytes|cpu|cost|work|rows|service|duration|latency)\b/
/** The size of the request is taken only if that of the response is not logged. */
const requestWords = /\b(req|request|received|recv|cs|headers?|page|batch|pool|queue)\b|\b(bytes|size) in$/
/** Bytes that a request used, and did not send. */
const resourceWords = /\b(mem|memory|heap|rss|alloc(ated)?|gc|redis|db|sql)\b/
const privateWords = /\b(id|ids|ip|port|user|headers?|cookie)\b/

const mostly = (values: string[], test: (text: string) => unknown): boolean => shareOf(values.slice(0, 100), test) > 0.7
const numberIn = (text: string): number => Number(text.replace(',', '.'))
const isCount = (text: string): boolean => /^\d[\d,.' ]*(e\+?\d+)?$/i.test(text)

export function rises(values: string[]): boolean {
  const numbers = values.map(numberIn)
  return (
    numbers[numbers.length - 1] > numbers[0] && shareOf([...numbers.keys()], (k) => numbers[k] < numbers[k - 1]) < 0.1
  )
}

/** Whether the timestamps are all different and mostly one step apart, as those of counts are. */
function isRegular(timestamps: string[]): boolean {
  const numbers = timestamps.map((text) => (isNumeric(text) ? numberIn(text) : clockSeconds(text)))
  const steps = numbers.slice(1).map((value, k) => Math.abs(value - numbers[k]))
  const step = medianOf(steps)
  return (
    new Set(timestamps).size === timestamps.length &&
    shareOf(steps, (each) => Math.abs(each - step) <= 1e-3 * step) > 0.6
  )
}

function clockSeconds(text: string): number {
  const [, hours = 0, minutes = 0, seconds = 0] = /(?<!\d)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?/.exec(text) ?? []
  return 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds)
}

function findColumn(table: Table, wanted: string): number | undefined {
  const exact = table.names.indexOf(wanted)
  const index = exact >= 0 ? exact : table.names.findIndex((name) => wordsOf(name) === wordsOf(wanted))
  if (index >= 0) return index
  return /^[1-9]\d*$/.test(wanted) && Number(wanted) <= table.names.length ? Number(wanted) - 1 : undefined
}

/** The column that gives the class; none if that is the request's method, status, endpoint or node, and it has one. */
export function classColumnOf(table: Table, at: Assignment, { settings }: Reading): number | undefined {
  const { classBy, nodes } = settings
  const hasOwn = {
    method: 'method' in at || 'path' in at,
    status: 'status' in at,
    endpoint: 'endpoint' in at || 'path' in at,
    node: 'node' in at || nodes,
  }
  return classBy === undefined || (isClassField(classBy) && hasOwn[classBy]) ? undefined : findColumn(table, classBy)
}

function columnCalled(table: Table, wanted: string, file: string): number {
  const index = findColumn(table, wanted)
  if (index !== undefined) return index
  throw new Refusal(`"${file}" has no column "${wanted}"; choose one of ${table.names.slice(0, 40).join(', ')}.`)
}

/** `known` holds the columns that the format names. With it no other is guessed, except the node if `mayHaveNode`. */
export function assignRoles(
  table: Table,
  reading: Reading,
  known?: Partial<Record<Role, string>>,
  mayHaveNode = !known,
): Assignment {
  const found: Assignment = {}
  const settled = new Set<Role>()
  for (const role of roles) {
    const wanted = reading.settings.columns?.[role]
    if (wanted !== undefined) settled.add(role)
    if (wanted !== undefined && wanted !== 'none') found[role] = columnCalled(table, wanted, reading.name)
    const own = table.names.indexOf(known?.[role] ?? '\n')
    if (wanted === undefined && own >= 0) found[role] = own
  }
  if (!known) guess(table, found, settled, reading)
  const guessers = [
    ['node', mayHaveNode && guessNode],
    ['endpoint', !known && guessEndpoint],
    ['users', !known && guessUsers],
  ] as const
  for (const [role, guesser] of guessers) {
    if (!guesser || !table.named || settled.has(role) || role in found) continue
    const free = [...table.names.keys()].filter((index) => !Object.values(found).includes(index))
    const column = guesser(
      free.map((index) => ({ index, words: wordsOf(table.names[index]), values: valuesOf(table, index) })),
    )
    if (column !== undefined) found[role] = column
  }
  return found
}

function guess(table: Table, found: Assignment, settled: Set<Role>, reading: Reading): void {
  const values = table.names.map((_, column) => valuesOf(table, column))
  const words = table.names.map((name) => (isPlaceName(name) ? '' : wordsOf(name)))
  const free = (): number[] => [...values.keys()].filter((column) => !Object.values(found).includes(column))
  const byValues = (role: Role, test: (values: string[], column: number) => boolean): void => {
    const column = settled.has(role) || role in found ? undefined : free().find((c) => test(values[c], c))
    if (column !== undefined) found[role] = column
  }
  const byName = (role: NamedRole, test: (values: string[]) => boolean): void =>
    namePatterns[role].forEach((pattern) => byValues(role, (texts, c) => pattern.test(words[c]) && test(texts)))
  const all = (test: (text: string) => unknown) => (texts: string[]) => mostly(texts, test)
  const kindIs = (kind: string): ((texts: string[]) => boolean) => all((text) => timestampKind(text) === kind)
  const isEpoch = all((text) => isNumeric(text) && epochUnit(numberIn(text)))

  if (!('gap' in found)) {
    byName('time', (texts) => kindIs('both')(texts) || isEpoch(texts))
    byValues('time', kindIs('both'))
    byName('time', kindIs('time'))
    byValues('time', kindIs('time'))
    // Small numbers under a name such as "time" may be durations, so those that do not rise give way to any dates.
    byName('time', (texts) => mostly(texts, isNumeric) && rises(texts))
    byValues('time', (texts, c) => isEpoch(texts) && !privateWords.test(words[c]))
    byName('time', all(isNumeric))
    byValues('time', kindIs('day'))
    if (!('time' in found)) byName('gap', all(isQuantity))
    const isLoneRow = table.sample.length === 1 && table.sample[0].every(isNumeric)
    if (!table.named) byValues('time', (texts) => mostly(texts, isNumeric) && (isLoneRow || rises(texts)))
  }
  const { time } = found
  if (time !== undefined && kindIs('time')(values[time])) byValues('date', kindIs('day'))
  // Which of several fields is the duration is scored later; this only keeps other roles from taking it.
  byValues('duration', (_, c) => (durationField(table, c)?.weight ?? 0) > 2.5)
  const sizeNamed = (pattern: RegExp, barred: RegExp[]): void =>
    byValues(
      'size',
      (texts, c) => pattern.test(words[c]) && !barred.some((each) => each.test(words[c])) && mostly(texts, isQuantity),
    )
  for (const pattern of namePatterns.size) sizeNamed(pattern, [resourceWords, requestWords])
  for (const pattern of namePatterns.size) sizeNamed(pattern, [resourceWords])
  byValues('size', (_, c) => table.names[c] === 'sized-1' && mostly(values[c], (text) => /^\d+ ?B$/.test(text)))
  const isStatus = all((text) => /^[1-5]\d\d(\.0)?$/.test(text))
  byName('status', isStatus)
  byValues('status', (_, c) => isOutcomeColumn(table, c))
  byName('method', () => true)
  byName('path', (texts) => texts.length > 0 && !mostly(texts, isNumeric))
  byValues(
    'method',
    all((text) => /^(GET|POST|PUT|HEAD|DELETE|PATCH|OPTIONS)$/.test(text)),
  )
  byValues(
    'path',
    all((text) => /^([A-Z]+ )?(\/|https?:)/.test(text)),
  )

  const timestamps = table.sample
    .map((row) => row[time ?? -1] ?? '')
    .filter((text) => isNumeric(text) || timestampKind(text))
  const dayless = found.date === undefined ? timestamps : timestamps.slice(0, 20)
  if (reading.settings.interval !== undefined || (timestamps.length > 2 && isRegular(dayless))) {
    byName('count', all(isCount))
    if (table.names.length === Object.keys(found).length + 1 && !('size' in found || 'duration' in found))
      byValues('count', (texts, c) => mostly(texts, isCount) && !measureWords.test(words[c]))
  }
  const unused = free().find((c) => /^(counts?|requests|hits|arrivals)$/.test(words[c]) && mostly(values[c], isCount))
  if (unused !== undefined && !('count' in found) && !settled.has('count')) {
    reading.warn(
      `Each row was taken for one request, because the times are not evenly spaced; if "${table.names[unused]}" counts requests, give --column count=${unused + 1}.`,
    )
  }
  if (!table.names.some(isPlaceName) || (table.named && !table.names.includes('number-1')) || 'count' in found) return
  // With no header, the size is the whole number after the status, as in an access log, or the only other column.
  byValues(
    'status',
    (texts, c) =>
      words[c] === '' && isStatus(texts) && shareOf(texts, (text) => /^(20[0-6]|30[1-4]|40[0-4])/.test(text)) > 0.7,
  )
  const place = found.status !== undefined ? found.status + 1 : !table.named && free().length === 1 ? free()[0] : -1
  byValues(
    'size',
    (texts, c) =>
      c === place &&
      words[c] === '' &&
      !epochUnit(numberIn(texts[0] ?? '')) &&
      mostly(texts, isCount) &&
      !texts.some((text) => /^0[.,]/.test(text)),
  )
}

const maxGuessedMeasures = 4

/** The further numeric columns to keep: those that the user names, and with `guessing` those named like work. */
export function chooseMeasures(table: Table, found: Assignment, reading: Reading, guessing: boolean): number[] {
  const wanted = (reading.settings.measures ?? []).map((name) => columnCalled(table, name, reading.name))
  const isWork = (column: number): boolean => {
    const words = wordsOf(table.names[column])
    const isFree =
      !essentialColumns(found).includes(column) && !privateWords.test(words) && !mayBeAddress(table.names[column])
    return isFree && measureWords.test(words) && mostly(valuesOf(table, column), isNumeric)
  }
  const guessed = guessing && table.named ? [...table.names.keys()].filter(isWork).slice(0, maxGuessedMeasures) : []
  return [...new Set([...wanted, ...guessed])]
}
