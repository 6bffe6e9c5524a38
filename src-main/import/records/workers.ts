/** The logs of Sidekiq's and Celery's workers. */
import { objectIn, textAt } from '../tables/json-objects'
import { eventFormat, type LogEvent } from './events'
import { outcome, outcomeNote, loggedTime } from './requests'

const sidekiqSteps = new Map<string, Pick<LogEvent, 'step' | 'status'>>([
  ['start', { step: 'started' }],
  ['done', { step: 'finished', status: outcome.succeeded }],
  ['fail', { step: 'finished', status: outcome.failed }],
])

/** Sidekiq's JSON formatter, and the flat one of GitLab. */
function sidekiqJson(line: string): LogEvent | null {
  const object = objectIn(line)
  if (!object) return null
  const text = (...keys: string[]): string =>
    keys.map((key) => textAt(object, ['ctx', key]) || textAt(object, [key])).find(Boolean) ?? ''
  const step = sidekiqSteps.get(text('job_status', 'msg'))
  if (!step || !text('jid')) return null
  return {
    ...step,
    ...{ key: text('jid'), time: text('ts', 'time', '@timestamp'), target: text('class'), node: text('hostname') },
    runTime: parseFloat(text('elapsed', 'duration_s')),
    enqueuedAt: text('enqueued_at') || undefined,
  }
}

/**
 * lib/sidekiq/job_logger.rb writes "start", then "done" or "fail" with `elapsed` in seconds. The enqueueing time is
 * there only if `logged_job_attributes` lists it, or in Active Job's "Performing ... enqueued at" line.
 */
function sidekiqLine(line: string): LogEvent | null {
  if (line.includes('"jid"') && !/ (tid=|TID-)/.test(line)) return sidekiqJson(line)
  const start = line.slice(0, 1000)
  const key = / (?:jid=|JID-)(\w+)/.exec(start)?.[1]
  if (!key) return null
  const [, word = '', seconds] = /: (start|done|fail)(?:: ([\d.]+) sec)?\s*$/.exec(start) ?? []
  const enqueuedAt = / enqueued(?:_at=| at )(\d[\w:.+-]+)/.exec(start)?.[1]
  const step = sidekiqSteps.get(word) ?? (enqueuedAt ? { step: 'note' as const } : null)
  const target = (/ class=([\w:]+)/.exec(start) ?? / TID-\w+ ([\w:]+) JID-/.exec(start))?.[1]
  const runTime = Number(seconds ?? / elapsed=([\d.]+)/.exec(start)?.[1])
  return (
    step && {
      ...step,
      key,
      time: loggedTime(start.slice(0, start.search(/ (tid=|TID-|jid=)/))),
      target,
      runTime,
      enqueuedAt,
    }
  )
}

export const sidekiq = eventFormat({
  id: 'sidekiq',
  what: 'job',
  parse: sidekiqLine,
  explain(reading, waited) {
    reading.assume(outcomeNote('job'))
    if (waited) return reading.assume('A job arrives when it is enqueued, and its duration includes its wait.')
    reading.warn(
      "This log does not say when jobs were enqueued, so each is taken to arrive at its start and its wait is missing; add enqueued_at to Sidekiq's logged_job_attributes.",
    )
  },
})

const celeryTask =
  /(?:Task|(Received) task:) ([\w.:-]{1,200})\[([\w-]{1,100})\](?: (received|succeeded in ([\d.e-]+)s|raised|retry))?/

/** The worker's messages are in celery/app/trace.py and celery/worker/strategy.py. */
function celeryLine(line: string): LogEvent | null {
  const match = celeryTask.exec(line)
  if (!match) return line.includes('"task-') ? celeryEvent(line) : null
  const [, old, target, key, word = old && 'received', seconds] = match
  const known = { key, target, time: loggedTime(line.slice(0, match.index)) }
  if (!word) return null
  if (word === 'received') return { ...known, step: 'enqueued' }
  return { ...known, step: 'finished', status: seconds ? outcome.succeeded : outcome.failed, runTime: Number(seconds) }
}

/** The events of the user guide's "Monitoring and Management", as JSON. Only a worker's name is a node's. */
function celeryEvent(line: string): LogEvent | null {
  const object = objectIn(line)
  if (!object) return null
  const text = (key: string): string => textAt(object, [key])
  const known = { key: text('uuid'), time: text('timestamp'), target: text('name'), node: text('hostname') }
  const type = text('type')
  if (type === 'task-sent') return { ...known, node: '', step: 'enqueued' }
  if (type === 'task-received') return { ...known, step: 'taken' }
  if (type === 'task-started') return { ...known, step: 'started' }
  if (!/^task-(succeeded|failed|retried|revoked|rejected)$/.test(type)) return null
  const status = type === 'task-succeeded' ? outcome.succeeded : outcome.failed
  return { ...known, step: 'finished', status, runTime: parseFloat(text('runtime')) }
}

export const celery = eventFormat({
  id: 'celery',
  what: 'job',
  parse: celeryLine,
  explain(reading) {
    reading.assume(outcomeNote('job'))
    reading.warn(
      'Without task-sent events a job arrives when a worker receives it, so its wait in the broker is missing. A countdown or an ETA counts as a wait.',
    )
  },
})
