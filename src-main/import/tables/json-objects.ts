/** One JSON object on each line, seen as a table whose columns are dotted paths. */
import { isDetailRole } from '@shared/import-settings'
import { specificFormatScore, shareOf, type LineReader, type Reading } from '../format'
import { isRecord } from '../is-record'
import { timeIn } from '../values/time-shapes'
import { bindTable, type Binding } from './bind'
import type { FieldSpec } from './field-spec'
import type { Table } from './table'
import { quickParser } from './json-shapes'

export type JsonObject = Record<string, unknown>

/** What Docker Compose, Kubernetes or syslog put before a program's line; not the cells of a table. */
const prefix =
  /^\s*$|^[^",;\t]{1,200} $|^[\d -]+T?[\d:]+,\d{3} [^",;\t]{0,200}$|^[^\t]{8,40}\t(?:info|warn|error|debug)\t[^"]{0,200}\t$/i

/** The key under which a record gets the time that stands before it on its line. */
export const lineTimeKey = 'logged_at'

/** Without escape=json, nginx writes a quote mark or a byte past ASCII as \x22, and Apache likewise. JSON has no \x. */
function parsed(text: string): JsonObject | null {
  try {
    return JSON.parse(text) as JsonObject
  } catch {
    const mended = text.replace(/\\(?:x([\dA-Fa-f]{2})|.)|(?<=":) ?-(?=[,}])/g, (all, code?: string) =>
      code ? `\\u00${code}` : all.endsWith('-') && !all.startsWith('\\') ? 'null' : all,
    )
    return mended === text ? null : parsed(mended)
  }
}

export function objectIn(line: string): JsonObject | null {
  const start = line.indexOf('{')
  const end = line.endsWith('}') ? line.length - 1 : line.lastIndexOf('}')
  if (start < 0 || end < start || (start > 0 && !prefix.test(line.slice(0, start)))) return null
  const object = parsed(line.slice(start, end + 1))
  const time = start > 0 && timeIn(line.slice(0, start))
  if (object && time) object[lineTimeKey] ??= time
  return object
}

type Parse = (line: string) => JsonObject | null
const parsedHeads = new WeakMap<string[], Map<Parse, JsonObject[]>>()

/** The objects on a file's first lines, which are parsed once for all the formats that are tried. */
export function objectsIn(head: string[], parse: Parse = objectIn): JsonObject[] {
  const known = parsedHeads.get(head) ?? new Map<Parse, JsonObject[]>()
  const objects = known.get(parse) ?? head.map(parse).filter((object) => object !== null)
  parsedHeads.set(head, known.set(parse, objects))
  return objects
}

/** The value at a path of keys. A key may itself hold dots, so that ["a", "b"] also finds `{"a.b": 1}`. */
export function valueAt(object: JsonObject, path: readonly string[], from = 0): unknown {
  for (let k = from, key = path[k]; ; key += `.${path[++k]}`) {
    const value = object[key]
    if (k === path.length - 1) return value
    const inner = isRecord(value) ? valueAt(value, path, k + 1) : undefined
    if (inner !== undefined) return inner
  }
}

export function textAt(object: JsonObject, path: readonly string[]): string {
  const value = valueAt(object, path)
  return typeof value === 'string' ? value.trim() : typeof value === 'number' ? String(value) : ''
}

const maxDepth = 4
const maxColumns = 300

function collectPaths(object: JsonObject, above: string[], paths: Map<string, string[]>): void {
  for (const [key, value] of Object.entries(object)) {
    const path = [...above, key]
    if (!isRecord(value)) {
      if (paths.size < maxColumns && !Array.isArray(value)) paths.set(path.join('.'), path)
    } else if (path.length < maxDepth && !/headers$/i.test(key)) collectPaths(value, path, paths)
  }
}

/** The objects as rows, for a format to judge by their keys and values. */
export function tableOfObjects(objects: JsonObject[]): Table {
  const found = new Map<string, string[]>()
  for (const object of objects) collectPaths(object, [], found)
  const paths = [...found.values()]
  return {
    names: [...found.keys()],
    named: true,
    sample: objects.map((each) => paths.map((path) => textAt(each, path))),
  }
}

export interface JsonFieldSpec extends FieldSpec {
  /** Keys to have as columns even if the first objects lack them. */
  keys?: string[]
  /** Why a line that `parse` cannot read is skipped. */
  mismatch?: string
  /** Takes the place of `bindTable`. */
  bind?(table: Table): Binding
  parse?(line: string): JsonObject | null
  /** Whether an object is a request. The others are passed over. */
  isRequest?(object: JsonObject): boolean
  /** Is shown each object that is not. `readTime` puts that object's time into the row, and is false if it has none. */
  other?(object: JsonObject, readTime: () => boolean): void
}

/** Scores a JSON format whose objects `isOwn` recognises. One is enough, since a program logs other messages too. */
export function jsonScore(head: string[], isOwn: (object: JsonObject) => boolean, parse = objectIn): number {
  const objects = objectsIn(head, parse)
  return objects.some(isOwn) ? specificFormatScore(Math.max(0.2, shareOf(objects, isOwn))) : 0
}

/** Half of a letter in Shift-JIS, Big5 or GBK may be the byte of a backslash, which breaks the JSON round it. */
export const mayHideBackslash = (line: string): boolean => /\P{ASCII}\\/u.test(line)

const whyNoObject = (line: string): string =>
  mayHideBackslash(line)
    ? 'it is not a JSON object, or is in a code page that --encoding must name'
    : 'it is not a JSON object'

export function jsonReader(head: string[], reading: Reading, spec: JsonFieldSpec = {}): LineReader {
  const { parse = objectIn, isRequest = () => true, other } = spec
  const requestsIn = (lines: string[]): JsonObject[] => objectsIn(lines, parse).filter(isRequest)
  const objects = [...requestsIn(head), ...(spec.fields ? [] : reading.later.flatMap(requestsIn))]
  const known = Object.entries(spec.fields ?? {})
  const found = new Map(known.filter(([role]) => !isDetailRole(role)).map(([, name]) => [name, name.split('.')]))
  for (const object of objects) collectPaths(object, [], found)
  for (const name of [...known.map(([, key]) => key), ...(spec.keys ?? [])])
    if (!found.has(name)) found.set(name, name.split('.'))
  // The class may be a key that is no column otherwise, such as a header, or one that only later lines have.
  const classPath = reading.settings.classBy?.split('.') ?? []
  const hasClass = (object: JsonObject): boolean => valueAt(object, classPath) !== undefined
  if (classPath.length > 0 && [...objects, ...reading.later.flatMap(requestsIn)].some(hasClass))
    found.set(classPath.join('.'), classPath)
  const paths = [...found.values()]
  const sample = objects.map((object) => paths.map((path) => textAt(object, path)))
  const table = { names: [...found.keys()], named: true, sample }
  const binding = spec.bind?.(table) ?? bindTable(table, reading, spec)
  const parseQuickly = parse === objectIn && !other ? quickParser(head, parse) : parse
  const fields = paths.map(() => '')
  const classColumn = table.names.indexOf(binding.layout.classColumn ?? '\n')
  function fieldsOf(object: JsonObject): string[] {
    for (const column of binding.used) fields[column] = textAt(object, paths[column])
    const flag = classColumn >= 0 ? valueAt(object, paths[classColumn]) : undefined
    if (typeof flag === 'boolean') fields[classColumn] = String(flag)
    return fields
  }
  return {
    layout: binding.layout,
    independent: !other && binding.layout.times === 'dates',
    read(line) {
      const object = parseQuickly(line)
      if (!object) return reading.skip(spec.mismatch ?? whyNoObject(line))
      if (isRequest(object)) binding.read(fieldsOf(object))
      else other?.(object, () => binding.readTime(fieldsOf(object)))
    },
    end: binding.end,
  }
}
