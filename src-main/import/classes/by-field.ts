/**
 * Classes from a column's values, the endpoints or the nodes. Which of them are common enough for a class of their own
 * is known only when the whole log has been read.
 */
import { endpointLabel } from '@shared/endpoint-names'
import { Refusal } from '@shared/refusal'
import { noNode, numberedNodes, type Column, type TraceColumns, type TraceSummary } from '@shared/trace'
import { formatCount } from '@shared/units'
import type { Reading } from '../format'
import { GrowingColumn } from '../growing-column'
import { Numbering } from '../numbering'
import { isAbsent } from '../values/numbers'
import { isCategory, namesCategories } from './class-names'

/** In the column of classes, a request whose class is yet to be taken from its field. */
export const pendingClass = 255
export const restClass = 'other'
const maxClasses = 20
/** Values that first come after this many others are pooled, however common they become. */
const maxValues = 50_000
/** A column with more values than this holds identifiers, whatever its heading. */
const maxCategories = 200
const maxValueLength = 200
const noValue = noNode

/** The values of the column that the user chose as the class, as numbers in the order first met. */
export class ClassValues {
  readonly column = new GrowingColumn(Uint16Array, noValue)
  readonly numbering = new Numbering(maxValues)
  readonly firstSeen: { file: string; line: number }[] = []

  add(index: number, { row, name, line }: Reading): void {
    const number = isAbsent(row.label) ? NaN : this.numbering.numberOf(row.label.trim().slice(0, maxValueLength))
    if (number === this.firstSeen.length) this.firstSeen.push({ file: name, line })
    this.column.withRow(index)[index] = number >= 0 ? number : noValue
  }
}

/** A field's number in each row, and the names of the classes for some of those numbers. */
export interface ClassField {
  values: Column
  /** A number that stands for the rest. */
  pooled?: number
  names(numbers: number[]): string[]
}

export function columnField(values: Column, seen: ClassValues, heading: string, reading: Reading): ClassField {
  const texts = seen.numbering.names()
  const hasOneFile = seen.firstSeen.every(({ file }) => file === reading.name)
  function names(numbers: number[]): string[] {
    const own = numbers.map((number) => texts[number])
    if (namesCategories(heading) && texts.length <= maxCategories && own.every(isCategory)) return own
    const places = numbers.map((number, k) => {
      const { file, line } = seen.firstSeen[number]
      return `Class ${k + 1} has the value of line ${formatCount(line)}${hasOneFile ? '' : ` of "${file}"`}`
    })
    if (places.length > 0)
      reading.assume(`The classes are numbered, as their values could name people or machines. ${places.join('; ')}.`)
    return numbers.map((_, k) => `Class ${k + 1}`)
  }
  return { values, names }
}

/** Endpoints and nodes have the numbers that they have everywhere else. */
export function detailField(by: string, columns: TraceColumns, endpoints: TraceSummary['endpoints'] = []): ClassField {
  const values = by === 'endpoint' ? columns.endpoints : (columns.nodes ?? columns.upstreams)
  if (!values) throw new Refusal(`The log has no ${by} to label by; name its column with --column ${by}=NAME.`)
  if (by === 'node') return { values, names: (numbers) => numbers.map((k) => numberedNodes(k + 1)[k]) }
  const pooled = endpoints.findIndex(({ other }) => other)
  return { values, pooled, names: (numbers) => numbers.map((k) => endpointLabel(k, null)) }
}

/** Gives the pending rows of `classes` a class, the commonest first, and adds the new names to `classNames`. */
export function labelByField(classes: Column, field: ClassField, classNames: string[], reading: Reading): void {
  const { values, pooled } = field
  const counts = new Float64Array(noValue + 1)
  for (let row = 0; row < classes.length; row++) if (classes[row] === pendingClass) counts[values[row]]++
  const present = [...counts.keys()].filter((number) => counts[number] > 0)
  const ranked = present.filter((number) => number !== noValue && number !== pooled)
  const kept = ranked.sort((a, b) => counts[b] - counts[a]).slice(0, maxClasses)
  const indexOf = (name: string): number =>
    classNames.includes(name) ? classNames.indexOf(name) : classNames.push(name) - 1
  const indices = field.names(kept).map(indexOf)
  const classOf = new Uint8Array(noValue + 1).fill(present.length > kept.length ? indexOf(restClass) : 0)
  kept.forEach((number, k) => (classOf[number] = indices[k]))
  for (let row = 0; row < classes.length; row++) if (classes[row] === pendingClass) classes[row] = classOf[values[row]]
  if (ranked.length > kept.length)
    reading.warn(
      `The field that gives the classes has ${formatCount(ranked.length)} values; the ${maxClasses} commonest are classes, and the rest are pooled as "${restClass}".`,
    )
}
