/**
 * Names a column in a message without giving away data. An import's messages are saved and shared with its models,
 * and a header can be data: a table may have a column for each URL, a JSON key may be a host, and a first row may be
 * taken for a header.
 */
import { isPlaceName } from './table'

/** A URL, a path, a mailbox, an IPv4 or IPv6 address, or a host under a common top-level domain. */
const address =
  /(^|[\s.:="'(])\/\w|:\/\/|\w@\w|\d+(\.\d+){3}|[\da-f]:[\da-f]{0,4}:|\w\.(com|org|net|io|gov|edu|local|internal|example)\b/i
/** Any other host, or a key deep enough to hold one. */
const manyDots = /(\.[^.]+){3}/

export const mayBeAddress = (name: string): boolean => address.test(name) || manyDots.test(name)

const places: Record<string, string> = {
  column: 'column #',
  number: 'bare number # of the line',
  timed: 'number # with a unit of time',
  sized: 'number # with a unit of size',
  'before-time': 'field # of the line',
  'after-time': 'field # after the time',
  'after-size': 'field # after the size',
}

function describePlace(name: string): string {
  const [, kind, place] = /^(.*).(?<!\d)(\d+)$/.exec(name) ?? []
  return places[kind]?.replace('#', place) ?? 'the last field'
}

/** How a message refers to a column: by its name, unless that or any name beside it looks like data. */
export function describeColumn({ names, named }: { names: string[]; named: boolean }, column: number): string {
  if (!named) return names[column]
  if (isPlaceName(names[column])) return describePlace(names[column])
  const isSafe = !mayBeAddress(names[column]) && !names.some((name) => address.test(name))
  return isSafe ? `column "${names[column]}"` : `column ${column + 1}`
}
