/** Logs with a line for each step of a request or a job, tied together by an id. */
import type { FormatId } from '@shared/import-settings'
import type { Reading, TextFormat } from '../format'
import { held, Pending } from './pending'
import {
  addRequest,
  after,
  layoutOf,
  mixedScore,
  secondsBetween,
  timeReader,
  warnUnfinished,
  type Instant,
  type Request,
} from './requests'

/**
 * What one line says of a request. A worker may have `taken` a job some time before it starts it, which stands for
 * the enqueueing if that is not logged. A `note` only adds to what is known.
 */
export interface LogEvent extends Pick<Request, 'status' | 'method' | 'target' | 'node' | 'size'> {
  step: 'enqueued' | 'taken' | 'started' | 'note' | 'finished'
  key: string
  time: string
  /** On the last line, the seconds from the start. */
  runTime?: number
  /** When it was enqueued, if a later line says so. */
  enqueuedAt?: string
}

export interface EventLog {
  id: FormatId
  what: 'request' | 'job'
  /** Null for a line that is no step. */
  parse(line: string): LogEvent | null
  /** Whether the first lines' events show that this is the log. By default any event does. */
  recognises?(events: LogEvent[]): boolean
  /** Says how the file was understood. `waited` is whether any wait was known. */
  explain(reading: Reading, waited: boolean): void
}

interface Open extends Omit<Request, 'time'> {
  enqueued?: Instant
  started?: Instant
  /** When a retry under the same id was enqueued, if that was logged before this try's end. */
  retry?: Instant
}

const eventsIn = (log: EventLog, lines: string[]): LogEvent[] => lines.flatMap((line) => log.parse(line) ?? [])

function openEvents(log: EventLog, head: string[], reading: Reading): ReturnType<TextFormat['open']> {
  const events = eventsIn(log, head)
  const clock = timeReader(
    events.map(({ time }) => time),
    reading,
  )
  const enqueueTimes = events.flatMap(({ enqueuedAt }) => enqueuedAt ?? [])
  const enqueueClock = enqueueTimes.length > 0 ? timeReader(enqueueTimes, reading) : clock
  let unfinished = 0
  let waited = false
  const pending = new Pending<Open>((open) => {
    const time = open.enqueued ?? open.started
    if (!time) return
    unfinished++
    addRequest(reading, { ...open, time })
  })

  function finish(open: Open, end: Instant, runTime = NaN): void {
    const started = open.started ?? (runTime >= 0 ? after(end, -runTime) : undefined)
    const time = open.enqueued ?? started ?? end
    const run = runTime >= 0 ? runTime : started ? secondsBetween(started, end) : NaN
    // Clocks that differ by a little, or are rounded, can put a start before its enqueueing.
    const wait = open.enqueued && started ? Math.max(0, secondsBetween(open.enqueued, started)) : NaN
    waited ||= wait >= 0
    const duration = started ? run + (wait || 0) : open.enqueued ? secondsBetween(time, end) : NaN
    addRequest(reading, { ...open, time, duration, wait })
  }

  return {
    layout: layoutOf(clock.times, 'start', ['duration', 'status', 'method', 'path']),
    read(line) {
      const event = log.parse(line)
      if (!event) return
      const { step, key } = event
      const time = clock.read(event.time)
      if (!time) return reading.skip('its time cannot be read')
      let open = pending.get(key)
      if (step === 'note' && !open) return
      if (!open || (step === 'started' && open.started)) pending.set(key, (open = {}))
      if (step === 'enqueued') open[open.enqueued ? 'retry' : 'enqueued'] = time
      if (step === 'taken') open.enqueued ??= time
      if (step === 'started') open.started = time
      open.enqueued ??= enqueueClock.read(event.enqueuedAt) ?? undefined
      for (const field of ['method', 'target', 'node'] as const) if (event[field]) open[field] = held(event[field])
      if (step !== 'finished') return
      pending.take(key)
      finish({ ...open, status: event.status, size: event.size }, time, event.runTime)
      if (open.retry) pending.set(key, { enqueued: open.retry, target: open.target })
    },
    end() {
      pending.end()
      clock.end()
      warnUnfinished(reading, unfinished, log.what)
      log.explain(reading, waited)
    },
  }
}

export const eventFormat = (log: EventLog): TextFormat => ({
  id: log.id,
  score(head) {
    const events = eventsIn(log, head).filter(({ step, time }) => step !== 'note' && time !== '')
    return (log.recognises?.(events) ?? true) ? mixedScore(events.length / head.length) : 0
  },
  open: (head, reading) => openEvents(log, head, reading),
})
