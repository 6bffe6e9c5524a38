/** The first line of an entry in PostgreSQL's log (its manual, "Error Reporting and Logging"), in each of its forms. */
import { objectIn, textAt } from '../tables/json-objects'
import { loggedTime } from './requests'

export interface Entry {
  time: string
  /** The same for all the entries of one connection. */
  session: string
  severity: string
  message: string
  /** Whether the message is a quoted field of a CSV row, and runs on to its closing quote mark. */
  isQuoted?: boolean
}

const severities = 'LOG|ERROR|FATAL|PANIC|WARNING|NOTICE|INFO|DEBUG\\d?'
const stderr = new RegExp(`\\b(${severities}|DETAIL|HINT|STATEMENT|CONTEXT|QUERY|LOCATION): {1,2}(?:[\\dA-Z]{5}: )?`)
const csvlog = new RegExp(
  `^"?(\\d{4}-[^,"]{10,40})"?,.*?,"?([\\da-f]+\\.[\\da-f]+)"?,.*?,"?(${severities})"?,"?\\w{5}"?,"`,
)

/** jsonlog, and CloudNativePG's csvlog columns under "record". */
function jsonEntry(line: string): Entry | null {
  const object = objectIn(line)
  if (!object) return null
  const text = (key: string): string => textAt(object, ['record', key]) || textAt(object, [key])
  const [time, severity] = [text('log_time') || text('timestamp'), text('error_severity')]
  return severity ? { time, severity, session: text('session_id') || text('pid'), message: text('message') } : null
}

/** Null for a line that carries on the entry before it. */
export function entryOf(line: string): Entry | null {
  if (line.startsWith('\t')) return null
  if (line.includes('"error_severity"')) return jsonEntry(line)
  const start = line.slice(0, 600)
  const row = csvlog.exec(start)
  if (row)
    return { time: row[1], session: row[2], severity: row[3], message: line.slice(row[0].length), isQuoted: true }
  const match = stderr.exec(start)
  if (!match) return null
  const prefix = line.slice(0, match.index)
  const time = loggedTime(prefix)
  const session = /\[(?:postgres\.)?(\d+)\]/.exec(prefix)?.[1] ?? prefix.replace(time, '')
  return { time, session, severity: match[1], message: line.slice(match.index + match[0].length) }
}

/** The whole message, once any further lines have been added to it. */
export const messageOf = ({ message, isQuoted }: Entry): string =>
  isQuoted ? (/^(?:[^"]|"")*/.exec(message)?.[0] ?? '').replaceAll('""', '"') : message

/** A further line of a message, without what syslog puts before it. */
export const continuation = (line: string): string => line.replace(/^.{0,200}?\[\d+-\d+\] (#011)?/, '')
