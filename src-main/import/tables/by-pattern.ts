/** Formats whose lines are cut by a regular expression with named groups. */
import type { FormatId } from '@shared/import-settings'
import { Refusal } from '@shared/refusal'
import { specificFormatScore, shareOf, type LineReader, type Reading, type TextFormat } from '../format'
import { bindTable, type Binding } from './bind'
import type { FieldSpec } from './field-spec'
import type { Table } from './table'

type Groups = Record<string, string>

export interface PatternSpec extends FieldSpec {
  pattern: RegExp
  /** Adds fields that are worked out from the groups. */
  derive?(groups: Groups): void
  /** A warning that a line calls for. */
  warning?(groups: Groups): string | false
  /** Lines that belong to the format and are no requests. */
  ignore?: RegExp
}

export function patternReader(
  head: string[],
  reading: Reading,
  format: PatternSpec,
  mismatch: string,
  bind = (table: Table): Binding => bindTable(table, reading, format),
): LineReader {
  const groupsOf = (line: string): Groups | undefined => {
    const groups = format.pattern.exec(line)?.groups
    if (groups) format.derive?.(groups)
    return groups
  }
  const matches = head.map(groupsOf).filter((groups) => groups !== undefined)
  if (matches.length === 0) {
    throw new Refusal(
      `None of the first lines of "${reading.name}" fits the format that was given; correct it, or leave it out to have the format recognised.`,
    )
  }
  // A format's node and wait come last, so that the numbers by which --column knows the other groups do not depend on them.
  const isNode = (name: string): number => [format.fields?.node, format.fields?.wait].indexOf(name)
  const names = Object.keys(matches[0]).sort((a, b) => isNode(a) - isNode(b))
  const fieldsOf = (groups: Groups): string[] => names.map((name) => groups[name] ?? '')
  const binding = bind({ names, named: true, sample: matches.map(fieldsOf) })
  return {
    layout: binding.layout,
    independent: binding.layout.times === 'dates',
    read(line) {
      const groups = groupsOf(line)
      const warning = groups && format.warning?.(groups)
      if (warning) reading.warn(warning)
      if (groups) binding.read(fieldsOf(groups))
      else if (!format.ignore?.test(line)) reading.skip(mismatch)
    },
    end: binding.end,
  }
}

/** Groups named after roles take those roles. `path` may hold the whole request line. */
const groupRoles = {
  time: 'time',
  size: 'size',
  duration: 'duration',
  status: 'status',
  path: 'path',
  node: 'node',
  wait: 'wait',
}

export function patternFormat(id: FormatId, mismatch: string, format: PatternSpec): TextFormat {
  return {
    id,
    score: (head) => specificFormatScore(shareOf(head, (line) => format.pattern.test(line))),
    open: (head, reading) => patternReader(head, reading, { fields: groupRoles, ...format }, mismatch),
  }
}
