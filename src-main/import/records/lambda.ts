/**
 * AWS Lambda's platform lines, as text or as JSON, in whatever CloudWatch exported them as and in either order. The
 * REPORT line is written at the end of an invocation. Its Duration leaves out a cold start's Init Duration.
 */
import { formatCount, formatSeconds } from '@shared/units'
import { shareOf, type TextFormat } from '../format'
import { noteTimestampMeaning } from '../tables/bind'
import { timestampKind } from '../values/dates'
import { held, Pending } from './pending'
import {
  addRequest,
  layoutOf,
  mixedScore,
  outcome,
  outcomeNote,
  loggedTime,
  timeReader,
  warnUnfinished,
  type Request,
} from './requests'

const textLine = /(START|REPORT) RequestId: ([\w-]+)/
const jsonLine = /platform\.(start|report)\b.*?requestId\W+([\w-]+)/
const timedOut = /([\da-f-]{32,36}) Task timed out/
/** The Duration that is neither the billed one nor that of starting up. */
const ownDuration = /(?:(?<!(?:Billed|Init|Restore) )Duration: |\bdurationMs\W+)([\d.]+)/
const initDuration = /(?:Init Duration: |initDurationMs\W+)([\d.]+)/
const failure = /(?:Status: |\bstatus\W+)(timeout|error|failure)/

const stepOf = (line: string): RegExpExecArray | null =>
  textLine.exec(line) ?? (line.includes('platform.') ? jsonLine.exec(line.slice(0, 4000)) : null)

/** CloudWatch's JSON has the time of ingestion too, and may have it first. A spreadsheet may have respelled the time. */
const timeOf = (line: string): string =>
  loggedTime(/"@?time(?:stamp)?": ?("[^"]*"|\d+)/.exec(line)?.[1] ?? line) ||
  (line.split(/[,;"\t]/, 50).find((cell) => timestampKind(cell) === 'both') ?? '')

export const lambda: TextFormat = {
  id: 'lambda',
  // Lines with their times beat the same lines taken out of a wrapper without them.
  score: (head) => mixedScore(shareOf(head, (line) => stepOf(line) && timeOf(line)) || 0.01 * shareOf(head, stepOf)),
  open(head, reading) {
    const clock = timeReader(head.filter(stepOf).map(timeOf), reading, { isUtc: true })
    const cold = { count: 0, seconds: 0 }
    let unfinished = 0
    /** A START waits here for its REPORT. In an export with the newest line first, a REPORT waits as null. */
    const pending = new Pending<Request | null>((request) => {
      if (!request) return
      unfinished++
      addRequest(reading, request)
    })
    /** A platform line whose row of a table goes on in the next line, where its time or its function may be. */
    let unclosed = ''

    function take(text: string): void {
      const [, kind, id] = stepOf(text) ?? []
      const time = clock.read(timeOf(text))
      if (!time) return reading.skip('its time cannot be read')
      const target = held(/\/aws\/lambda\/([\w-]+)/.exec(text)?.[1])
      const before = pending.take(id)
      if (/start/i.test(kind)) return before === null ? undefined : pending.set(id, { time, target })
      if (!before) pending.set(id, null)
      const init = Number(initDuration.exec(text)?.[1]) / 1000
      if (init >= 0) {
        cold.count++
        cold.seconds += init
      }
      const status = failure.test(text) ? outcome.failed : (before?.status ?? outcome.succeeded)
      addRequest(reading, { time, target, status, duration: Number(ownDuration.exec(text)?.[1]) / 1000 })
    }

    function takeUnclosed(rest = ''): void {
      if (unclosed) take(`${unclosed} ${rest}`)
      unclosed = ''
    }

    noteTimestampMeaning(reading, reading.settings.stamp ?? 'end', true)
    reading.assume(outcomeNote('call'))
    return {
      layout: layoutOf(clock.times, reading.settings.stamp ?? 'end', ['duration', 'status', 'path']),
      read(line) {
        const isStep = stepOf(line) !== null
        takeUnclosed(isStep ? '' : line)
        const started = line.includes('Task timed out') && pending.get(timedOut.exec(line)?.[1] ?? '')
        if (started) started.status = outcome.failed
        if (isStep && line.split('"').length % 2 === 0 && !line.startsWith('{')) unclosed = line
        else if (isStep) take(line)
      },
      end() {
        takeUnclosed()
        pending.end()
        clock.end()
        warnUnfinished(reading, unfinished, 'request')
        if (cold.count === 0) return
        reading.warn(
          `Cold starts (${formatCount(cold.count)}, of ${formatSeconds(cold.seconds / cold.count)} on average) are not in the durations, so callers waited longer than these show.`,
        )
      },
    }
  },
}
