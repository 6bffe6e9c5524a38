/** Any log with one record on each line and a time among its keys: JSON Lines, LTSV or logfmt. */
import type { FormatId } from '@shared/import-settings'
import { shareOf, type Reading, type TextFormat } from '../format'
import { bindTable, type Binding } from '../tables/bind'
import type { FieldSpec } from '../tables/field-spec'
import { jsonReader, objectIn, objectsIn, type JsonObject } from '../tables/json-objects'
import { logfmtIn, ltsvIn } from '../tables/pairs'
import type { Table } from '../tables/table'

/**
 * A program logs other messages among its requests, and some log a request when it starts too. Where the requests have
 * a status or a path, a record with neither is none; where they have a status and a duration, one with neither is none.
 */
function bindRequests(table: Table, reading: Reading, spec: FieldSpec): Binding {
  const binding = bindTable(table, reading, spec)
  const { fields } = binding.layout
  const [status, path, duration] = [fields.status, fields.path ?? fields.endpoint, fields.duration ?? fields.end].map(
    (name) => table.names.indexOf(name ?? '\n'),
  )
  const isHttp = status >= 0 || (path >= 0 && shareOf(table.sample, (row) => row[path].includes('/')) > 0)
  const hasLevels = table.names.some((name) => /^((log\.)?(level|severity|lvl)|msg)$/i.test(name))
  if (
    !isHttp &&
    duration < 0 &&
    (hasLevels || spec.isWrittenLive) &&
    !fields.size &&
    !fields.count &&
    !reading.settings.columns
  ) {
    reading.warn(
      "No line has a status, a path or a duration, so these may be a program's messages, yet each was taken for a request; if they are requests, name their fields with --column.",
    )
  }
  if (!isHttp && !(hasLevels && duration >= 0)) return binding
  // With no durations, a line without a status is a request's start only if about as many lines have one.
  const withPath = table.sample.filter((row) => row[path])
  const needsStatus = status >= 0 && (duration >= 0 || Math.abs(shareOf(withPath, (row) => row[status]) - 0.5) < 0.1)
  return {
    ...binding,
    read(row) {
      if (isHttp ? row[status] || row[path] : row[duration]) {
        if (row[status] || row[duration] || !needsStatus) binding.read(row)
        else reading.skip('it has neither a status nor a duration')
      } else if (row[duration]) reading.skip('it has a duration, but neither a status nor a path')
      else
        reading.assume(
          `Lines with no ${isHttp ? 'status, path or ' : ''}duration are other messages, and were passed over.`,
        )
    },
  }
}

function keyedFormat(
  id: FormatId,
  top: number,
  parse: (line: string) => JsonObject | null,
  spec: FieldSpec,
): TextFormat {
  return {
    id,
    score(head) {
      const share = objectsIn(head, parse).length / Math.max(1, head.length)
      // A few lines of any log may hold pairs.
      return share < 0.3 && id !== 'jsonl' ? 0 : top * Math.min(1, 2 * share)
    },
    open: (head, reading) =>
      jsonReader(head, reading, {
        parse,
        mismatch: id === 'jsonl' ? undefined : 'it does not have keys and values like the other lines',
        bind: (table) => bindRequests(table, reading, spec),
      }),
  }
}

export const jsonl = keyedFormat('jsonl', 0.69, objectIn, {})
export const ltsv = keyedFormat('ltsv', 0.68, ltsvIn, { isWrittenLive: true })
export const logfmt = keyedFormat('logfmt', 0.67, logfmtIn, { isWrittenLive: true })
