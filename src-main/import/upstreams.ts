/** The machine that served a request, from a log's upstream, target or host field. */
import { noNode } from '@shared/trace'
import { sum } from '../engine/linalg/vector'
import { isAbsent } from './values/numbers'

/** A field with more values than this names clients or requests, not machines. */
export const maxUpstreams = 4096
const maxNameLength = 300

/** nginx lists every server that it tried, parted by ", " or " : ". The last one gave the response. */
export function lastTry(field: string): string {
  const isList = field.includes(' ')
  const name = isList ? (field.split(/, | : /).at(-1) ?? '') : field
  return name.length > maxNameLength ? '' : name
}

const isAddress = (name: string): boolean => /:\d+$|^unix:/.test(name)
/** HAProxy writes "<NOSRV>" or "<STATS>" in place of the server for a request that it answered itself. */
const namesNoMachine = (name: string): boolean => isAbsent(name) || /<\w+>$/.test(name)

/**
 * Renumbers `column`, which indexes `names`, in the order of the names, so that a node has the same number in two logs
 * of one system. Rows before `firstRow` are not counted. Null if no request reached a node.
 */
export function numberUpstreams(
  names: string[],
  column: Uint16Array,
  firstRow: number,
): { name: string; records: number }[] | null {
  const counts = new Float64Array(noNode + 1)
  for (let row = firstRow; row < column.length; row++) counts[column[row]]++
  const named = names
    .map((name, index) => ({ name, index, records: counts[index] }))
    .filter(({ name, records }) => records > 0 && !namesNoMachine(name))
  // When all its servers are down, nginx logs the name of their group in place of an address.
  const addressed = named.filter(({ name }) => isAddress(name))
  const total = (nodes: typeof named): number => sum(nodes.map(({ records }) => records))
  const nodes = 2 * total(addressed) > total(named) ? addressed : named
  if (nodes.length === 0) return null
  const padded = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(12, '0'))
  nodes.sort((a, b) => (padded(a.name) < padded(b.name) ? -1 : 1))
  const numbers = new Uint16Array(noNode + 1).fill(noNode)
  nodes.forEach(({ index }, number) => (numbers[index] = number))
  for (let row = 0; row < column.length; row++) column[row] = numbers[column[row]]
  return nodes.map(({ name, records }) => ({ name, records }))
}
