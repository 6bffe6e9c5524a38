/** Lines of keys and values, read as the flat objects that JSON would give: LTSV (ltsv.org) and logfmt. */
import { timeIn } from '../values/time-shapes'
import { lineTimeKey, type JsonObject } from './json-objects'

const minPairs = 3

export function ltsvIn(line: string): JsonObject | null {
  const cells = line.split('\t')
  const object: JsonObject = Object.create(null) as JsonObject
  for (const cell of cells) {
    const [start, label] = /^([A-Za-z_][\w.-]{0,80}):/.exec(cell) ?? []
    if (start) object[label] = cell.slice(start.length)
    else if (cell !== '') return null
  }
  return cells.length >= minPairs ? object : null
}

const pair =
  /(?:^|[ ,;|\t]+)([A-Za-z_@][\w.@/-]{0,80})=("(?:[^"\\]|\\.)*"|\[[^\]]{0,80}\](?!\S)|\S*?(?=[,;|]? |[,;]?$|\t))/y
const firstPair = /(?:^|[ \t])[A-Za-z_@][\w.@/-]{0,80}=/

/** A logger's own words may come first, with its time among them, and a few more may follow the pairs. */
export function logfmtIn(line: string): JsonObject | null {
  const start = line.search(firstPair)
  if (start < 0 || start > 300 || /"[A-Z]+ \/|\b(GET|POST) \/|\{"/.test(line.slice(0, start))) return null
  const object: JsonObject = Object.create(null) as JsonObject
  let count = 0
  for (let at = start; at < line.length && count < 300;) {
    pair.lastIndex = at
    const found = pair.exec(line)
    if (found) {
      object[found[1]] = found[2].startsWith('"') ? found[2].slice(1, -1) : found[2]
      at = pair.lastIndex
      count++
    } else {
      // A value with a space in it and no quotes, such as a date, goes on to the next key.
      const next = line.slice(at).search(firstPair)
      const [last] = Object.keys(object).slice(-1)
      if (last) object[last] = `${String(object[last])}${line.slice(at, next > 0 ? at + next : undefined)}`
      if (next <= 0) break
      at += next
    }
  }
  const time = start > 0 && timeIn(line.slice(0, start))
  if (time) object[lineTimeKey] = time
  return count >= minPairs ? object : null
}
