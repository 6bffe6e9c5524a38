/** Binds a table's columns by what a producer's entry says of them. */
import type { Reading } from '../format'
import { bindTable, type Binding } from '../tables/bind'
import { valuesOf, type Table } from '../tables/table'
import type { ProducerFacts } from './producer'

const spelled = (name: string): string => name.toLowerCase().replace(/[ _-]/g, '')

/** A spreadsheet's user may have changed a name's letter case, and what parts its words. */
export function columnNamed(names: readonly string[], name: string): number {
  const exact = names.indexOf(name)
  return exact >= 0 ? exact : names.findIndex((each) => spelled(each) === spelled(name))
}

/** Of the names that a role may go by, the first that has values, or else the first that is a column. */
function chosenFields(table: Table, { fields = {} }: ProducerFacts): Record<string, string> {
  const entries = Object.entries(fields).flatMap(([role, names]) => {
    const columns = [names].flat().map((name) => columnNamed(table.names, name))
    const present = columns.filter((column) => column >= 0)
    const column = present.find((each) => valuesOf(table, each).length > 0) ?? present.at(0)
    return column === undefined ? [] : [[role, table.names[column]] as const]
  })
  return Object.fromEntries(entries)
}

export function bindProducer(table: Table, reading: Reading, producer: ProducerFacts): Binding {
  if (producer.caveat) reading.warn(producer.caveat)
  const width = table.names.length
  const derived = Object.entries(producer.derived ?? {}).map(([name, { from, value }]) => ({
    name,
    value,
    columns: from.map((source) => columnNamed(table.names, source)),
  }))
  function extended(fields: readonly string[]): string[] {
    const all = fields.slice(0, width)
    derived.forEach(({ value, columns }, k) => (all[width + k] = value(...columns.map((c) => fields[c] ?? ''))))
    return all
  }
  const whole = {
    ...table,
    names: [...table.names, ...derived.map(({ name }) => name)],
    sample: table.sample.map(extended),
  }
  const binding = bindTable(whole, reading, { ...producer, fields: producer.fields && chosenFields(whole, producer) })
  binding.layout.isPartial = producer.isPartial
  if (derived.length === 0) return binding
  const sources = (columns: number[]): number[] =>
    columns.flatMap((column) => (column < width ? [column] : derived[column - width].columns.filter((c) => c >= 0)))
  return {
    ...binding,
    used: sources(binding.used),
    required: sources(binding.required),
    readTime: (fields) => binding.readTime(extended(fields)),
    read: (fields) => binding.read(extended(fields)),
  }
}
