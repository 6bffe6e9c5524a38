/** Wrappers that hold each line in a field of a JSON object or of a table's row. */
import { isRecord } from '../is-record'
import { objectIn, textAt, type JsonObject } from '../tables/json-objects'
import { splitLine } from '../tables/split-line'
import { epochUnit } from '../values/timestamps'
import { knownScore, type Unwrap, type Unwrapped, type Wrapper } from './wrapper'

const digitsBelowSecond = { s: 0, ms: 3, us: 6, ns: 9 }

/** Log services count from 1970 in some unit, or write UTC without saying so. */
function asIso(text: string): string | undefined {
  const unit = epochUnit(Number(text))
  if (!unit) return /^\d{4}-/.test(text) ? text.replace(' ', 'T').replace(/(?<=:\d\d:\d\d(\.\d+)?)$/, 'Z') : undefined
  const [whole, decimals = ''] = text.split('.')
  const cut = whole.length - digitsBelowSecond[unit as keyof typeof digitsBelowSecond]
  const fraction = (whole.slice(cut) + decimals).replace(/\D.*/, '').slice(0, 9)
  return `${new Date(1000 * Number(whole.slice(0, cut))).toJSON()?.slice(0, 19)}${fraction && '.'}${fraction}Z`
}

const paths = (...keys: string[]): string[][] => keys.map((key) => key.split('.'))
const timeKeys = paths('time', 'timestamp', '@timestamp', '__REALTIME_TIMESTAMP', 'date', '_time', 'TimeGenerated')
const sourceKeys = paths(
  ...['kubernetes.pod_name', 'kubernetes.pod.name', 'resource.labels.pod_name', 'resource.labels.instance_id'],
  ...['labels.pod', 'PodName', '_HOSTNAME', 'host.name'],
)

function firstText(object: JsonObject, keys: string[][]): string {
  for (const path of keys) if (textAt(object, path)) return textAt(object, path)
  return ''
}

/** `textOf` gives the program's text, and anything but a string for an object that is not this wrapper's. */
function jsonWrapper(label: string, minScore: number, textOf: (object: JsonObject) => unknown): Wrapper {
  function unwrap(line: string): Unwrapped | null {
    const object = line.startsWith('{') ? objectIn(line) : null
    const text = object && textOf(object)
    if (!object || typeof text !== 'string') return null
    // Docker cuts a line into pieces of 16 KiB, of which only the last ends in a line feed.
    const isPartial =
      object.logtag === 'P' ||
      object.CONTAINER_PARTIAL_MESSAGE === 'true' ||
      ('stream' in object &&
        !text.endsWith('\n') &&
        Buffer.byteLength(text) >= 16_384 &&
        Buffer.byteLength(text) < 16_400)
    return {
      text,
      time: asIso(firstText(object, timeKeys)),
      source: firstText(object, sourceKeys),
      isPartial,
      stream: textAt(object, ['stream']),
    }
  }
  return { label, minScore, open: () => unwrap }
}

const hasAny = (object: JsonObject, ...keys: string[]): boolean => keys.some((key) => key in object)
const isCloudLogging = (object: JsonObject): boolean =>
  hasAny(object, 'logName', 'insertId') && !('httpRequest' in object)

function payloadOf({ jsonPayload }: JsonObject): unknown {
  if (!isRecord(jsonPayload)) return undefined
  return Object.keys(jsonPayload).length === 1 ? Object.values(jsonPayload)[0] : JSON.stringify(jsonPayload)
}

const loggerKeys =
  /^(@?time(stamp)?|ts|date|level|severity|message|msg|logger(_?name)?|name|service|pid|hostname|thread(_?name)?)$/i
const timedRequest = /\b(GET|POST|PUT|DELETE|PATCH) (https?:\/)?\/.{0,2000}\d ?[mµ]?s\b/

/** A logger that has no field for the request, which is then in its message: `{"message": "GET /a 200 12ms"}`. */
function loggedMessages(): Wrapper {
  const { label, open } = jsonWrapper("a logger's JSON", 0, (object) => object.message ?? object.msg)
  function isOwn(head: string[]): boolean {
    const objects = head
      .slice(0, 100)
      .map((line) => (line.startsWith('{') && timedRequest.test(line) ? objectIn(line) : null))
      .filter((object) => object !== null)
    return objects.length > 0 && objects.every((object) => Object.keys(object).every((key) => loggerKeys.test(key)))
  }
  return { label, minScore: 0, open: (head) => (isOwn(head) ? open(head) : null) }
}

const maxLinesInRow = 1000

/** A table with a header, whose column of messages has a name that matches. Rows may run over several lines. */
function tableWrapper(label: string, minScore: number, message: RegExp, header: RegExp): Wrapper {
  function open([first = '']: string[]): Unwrap | null {
    const names = header.test(first) && splitLine(first, ',', true)
    const column = Array.isArray(names) ? names.findIndex((name) => message.test(name)) : -1
    if (!Array.isArray(names) || column < 0) return null
    const time = names.findIndex((name) => /^(@?timestamp|_?time|date|TimeGenerated.*)$/i.test(name))
    let held: string[] = []
    return (line) => {
      if (line === first) return { text: '' }
      held.push(line)
      const text = held.length > 1 && !line.includes('"') ? null : held.join('\n')
      const cells = text === null ? 'open' : splitLine(text, ',', false)
      if (cells === 'open' && held.length < maxLinesInRow) return { text: '' }
      held = []
      return Array.isArray(cells) && cells.length > column
        ? { text: cells[column], time: asIso(cells[time] ?? '') }
        : null
    }
  }
  return { label, minScore, open }
}

export const exportWrappers: Wrapper[] = [
  jsonWrapper(
    "Docker's or Fluent's JSON",
    0,
    (object) => hasAny(object, 'stream', 'kubernetes', 'container_id', 'container_name') && object.log,
  ),
  jsonWrapper("the journal's JSON", 0, (object) => '__REALTIME_TIMESTAMP' in object && object.MESSAGE),
  jsonWrapper(
    'a CloudWatch export',
    0,
    (object) => object['@message'] ?? (hasAny(object, 'ingestionTime', 'logStreamName') && object.message),
  ),
  jsonWrapper('a Cloud Logging export', 0, (object) => isCloudLogging(object) && object.textPayload),
  jsonWrapper('a Cloud Logging export', knownScore, (object) => isCloudLogging(object) && payloadOf(object)),
  jsonWrapper(
    "a log shipper's JSON",
    knownScore,
    (object) => object.log ?? object.line ?? object._raw ?? object.LogMessage,
  ),
  loggedMessages(),
  jsonWrapper("a log shipper's JSON", knownScore, (object) => object.message ?? object.msg),
  tableWrapper(
    'a CloudWatch export',
    0,
    /^@?message$/,
    /^"?(@timestamp"?,"?@message|timestamp"?,"?message"?(,"?logStreamName"?)?$)/,
  ),
  tableWrapper(
    "a log service's export",
    knownScore,
    /^(@?message|textPayload|log|line|_raw|LogMessage|Content)$/i,
    /,/,
  ),
]
