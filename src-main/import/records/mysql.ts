/**
 * The slow query log of MySQL, MariaDB and Percona Server (MySQL's manual, "The Slow Query Log"). An entry is some
 * lines of "# Name: value" and then the statement. It is written after the statement has run, so "# Time" is its end;
 * older servers leave that line out until the second changes. Query_time is in seconds.
 */
import type { TextFormat } from '../format'
import { noteTimestampMeaning } from '../tables/bind'
import { addRequest, layoutOf, outcome, sureScore, timeReader, type Instant } from './requests'
import { maxStatementLength, noteThreshold, statementName } from './sql'

/** What the server writes on starting, and before a statement to make the log one that can be replayed. */
const notStatement = /^(use \S+;$|SET (\w+=\d+,)*timestamp=|\S+, Version: |Tcp port: |Time +Id +Command)/

/** The old form, "140301  9:05:00", gets its century. */
const timeOf = (line: string): string | undefined =>
  /^# Time: (.{1,60})/
    .exec(line)?.[1]
    .replace(/^(\d\d)(\d\d)(\d\d) +/, '20$1-$2-$3 ')
    .trim()
const sessionTimeOf = (line: string): string | undefined => /^SET (?:\w+=\d+,)*timestamp=([\d.]+)/.exec(line)?.[1]

const valueOf = (header: string, name: string): number =>
  Number(new RegExp(` (?:${name}): ([\\d.]+)`).exec(header)?.[1])

export const mysqlSlow: TextFormat = {
  id: 'mysql-slow',
  score: (head) => (head.some((line) => /^# Query_time: [\d.]+ +Lock_time/.test(line)) ? sureScore : 0),
  open(head, reading) {
    const textOfTime = head.some(timeOf) ? timeOf : sessionTimeOf
    const clock = timeReader(
      head.flatMap((line) => textOfTime(line) ?? []),
      reading,
    )
    const layout = layoutOf(clock.times, reading.settings.stamp ?? 'end', ['duration', 'size', 'status', 'path'])
    noteTimestampMeaning(reading, layout.timestampMarks, true)
    let time: Instant | null = null
    let header = ''
    let sql = ''
    let firstLine = 0
    let fastest = Infinity

    function settle(): void {
      const duration = valueOf(header, 'Query_time')
      const error = valueOf(header, 'Errno|Last_errno')
      if (header && !(duration >= 0)) reading.skip('its entry has no Query_time', firstLine)
      else if (header && !time) reading.skip('its entry has no time that can be read', firstLine)
      else if (header && time) {
        fastest = Math.min(fastest, duration)
        addRequest(reading, {
          ...{ time, duration, target: statementName(sql, 'mysql'), size: valueOf(header, 'Bytes_sent') },
          status: error > 0 ? outcome.failed : error === 0 ? outcome.succeeded : NaN,
          weight: valueOf(header, 'Log_slow_rate_limit'),
        })
      }
      header = sql = ''
    }

    return {
      layout,
      read(line) {
        if (/^# (Time|User@Host|Query_time): /.test(line) && (sql !== '' || header.includes('Query_time'))) settle()
        const text = textOfTime(line)
        if (text) time = clock.read(text)
        if (header === '') firstLine = reading.line
        if (sql === '' && /^# [\w@]+: /.test(line)) header = (header + line).slice(0, maxStatementLength)
        else if (header && sql.length < maxStatementLength && (sql !== '' || !notStatement.test(line)))
          sql += `${line}\n`
      },
      end() {
        settle()
        clock.end()
        noteThreshold(reading, layout, fastest, 'long_query_time')
      },
    }
  },
}
