/** Finds the fields in a line of text whose layout nothing describes: its time, its request and its numbers. */
import { namesDuration } from './duration-fields'

const methods = 'GET|POST|PUT|HEAD|DELETE|PATCH|OPTIONS'
const target = String.raw`(?:https?:\/\/|\/)[^\s"'|\]]*`
const withMethod = new RegExp(
  String.raw`\b(${methods})\b[\s"'|:,\]]{1,12}(?:(?:path|ur[il])[=:] ?"?)?(${target})(?: HTTP\/[\d.]+)?`,
)
const loneTarget = new RegExp(String.raw`(?<=^|[\s"'|=])(?:https?:\/\/|\/(?=[\w\s"]|$))[^\s"'|\]]*`)
const loneMethod = new RegExp(String.raw`\b(${methods})\b`)

const timeUnit = '(?:[nuµμm]|milli|micro|nano)?(?:seconds?|secs?|s)|millis|micros|nanos'
/** A number or a dash that stands alone, with the word before it and the unit after it. */
const number = new RegExp(
  String.raw`(?:([A-Za-z_][\w.-]{0,39})(=|: ?| )["']?|(?<=^|[\s|,;(\["'+]))(-|\d+m[\d.]+s|\d{1,15}(?:\.\d{1,9})?)(?: ?(${timeUnit}|[kKM]i?B|B|b|bytes))?(?=$|[\s|;)\]"']|[,.](?!\d))`,
  'g',
)
/** Words that name the number after them with only a space between. */
const namingWords =
  /^(took|length|elapsed|duration|latency|status|size|bytes|cost|wait(ed)?|queued?|db|connect|upstream|timeout|total)$/i
/** Quoted text that is more than a number, such as a user agent, whose digits are no fields. */
const quotedText = /"[^"]*"/g

function shortUnit(unit: string): string {
  if (/^(b|bytes)$/.test(unit)) return 'B'
  const prefix = /^(mi(lli|cro)|nano|[nuµμm])/.exec(unit)?.[0] ?? ''
  return unit.endsWith('B') ? unit : `${{ milli: 'm', micro: 'u', nano: 'n' }[prefix] ?? prefix}s`
}

/**
 * The line's fields by name, or null if it has no time of this shape. A number is named by its key, or else by its
 * place among those of its kind: "timed-1" has a unit of time, "sized-1" one of size, and "number-1" none.
 */
export function lineFields(line: string, timeShape: RegExp): Map<string, string> | null {
  const text = line.slice(0, 4000)
  const time = timeShape.exec(text)
  if (!time) return null
  const fields = new Map([['time', time[0].replace(' - ', ' ')]])
  let rest = `${text.slice(0, time.index)} ${text.slice(time.index + time[0].length)}`
  const request = withMethod.exec(rest)
  const path = request ?? loneTarget.exec(rest)
  if (path) {
    const method = request?.[1] ?? loneMethod.exec(rest)?.[0]
    const url = request?.[2] ?? path[0]
    fields.set('request', method ? `${method} ${url}` : url)
    rest = `${rest.slice(0, path.index)} ${rest.slice(path.index + path[0].length)}`
  }
  const counts = { number: 0, timed: 0, sized: 0 }
  const numbers = rest.replace(quotedText, (quoted) => (/^"[\d.]+ ?[a-zµ]{0,2}"$/.test(quoted) ? quoted : ' '))
  for (const [, word, joint, value, unit] of numbers.matchAll(number)) {
    const hasUnit = Boolean(unit) || value.endsWith('s')
    const kind = !hasUnit ? 'number' : /^(b|bytes|.*B)$/.test(unit ?? '') ? 'sized' : 'timed'
    // The word before a colon may as well be a host's or a user's name, which no message may hold.
    const isKey = word && (joint === '=' || namingWords.test(word) || (joint !== ' ' && namesDuration(word)))
    const name = isKey ? (word === 'time' ? 'time_taken' : word) : `${kind}-${++counts[kind]}`
    if (!fields.has(name)) fields.set(name, unit ? value + shortUnit(unit) : value)
  }
  return fields
}
