/**
 * PostgreSQL's statement log. "duration: 1.5 ms" is written when a step ends: with the statement under
 * log_min_duration_statement, or alone and after it under log_duration. A prepared statement has up to three steps
 * (parse, bind and execute), which together are one request.
 */
import { Refusal } from '@shared/refusal'
import { counted } from '@shared/wording'
import { shareOf, type TextFormat } from '../format'
import { noteTimestampMeaning } from '../tables/bind'
import { held, Pending } from './pending'
import { continuation, entryOf, messageOf, type Entry } from './postgres-lines'
import { addRequest, layoutOf, mixedScore, secondsBetween, timeReader, type Instant } from './requests'
import { maxStatementLength, noteThreshold, statementName } from './sql'

const logged = /^(?:duration: ([\d.]+) ms\s*)?(?:(statement|parse|bind|execute|fastpath|plan)\b[^:]{0,200}:\s*)?/
/** The steps of a prepared statement, in order. A statement that is not prepared counts as the last. */
const stepNumbers: Record<string, number> = { parse: 1, bind: 2 }
const lastStep = 3
/** Seconds. A step that starts longer than this after the one before it belongs to another request. */
const maxPause = 2

/** The steps of one request so far. `time` is that of the last of them. */
interface Steps {
  time: Instant
  duration: number
  step: number
  /** Undefined until a line has given the statement. */
  target?: string
}

const stepOf = (entry: Entry | null): RegExpExecArray | null =>
  entry?.severity === 'LOG' ? logged.exec(messageOf(entry)) : null

export const postgres: TextFormat = {
  id: 'postgres',
  score(head) {
    if (head.some((line) => /duration: |statement: |execute /.test(line) && stepOf(entryOf(line))?.[0]))
      return mixedScore(shareOf(head, entryOf))
    // The server's other messages may fill the first lines.
    return shareOf(head, (line) => /LOG(: {2}|"?,)/.test(line) && entryOf(line)?.time) > 0.2 ? 0.7 : 0
  },
  open(head, reading) {
    const entries = head.flatMap((line) => entryOf(line) ?? [])
    const clock = timeReader(
      entries.map(({ time }) => time),
      reading,
    )
    // auto_explain times the same statements again, so its plans count only if nothing else is timed.
    const countsPlans = entries.map(stepOf).every((step) => !step?.[1] || step[2] === 'plan')
    const layout = layoutOf(clock.times, reading.settings.stamp ?? 'end', ['duration', 'path'])
    noteTimestampMeaning(reading, layout.timestampMarks, true)
    const seen = { fastest: Infinity, steps: 0, errors: 0, bare: 0 }
    let entry: (Entry & { line: number }) | null = null

    function add(steps: Steps): void {
      if (steps.target === undefined) seen.bare++
      addRequest(reading, steps)
    }
    const pending = new Pending<Steps[]>((earlier) => earlier.forEach(add))

    /** Takes the held steps that lead up to this one into it, and adds the others as requests of their own. */
    function joined(earlier: Steps[], next: Steps): Steps {
      for (let last = earlier.at(-1); last; last = earlier.at(-1)) {
        const pause = secondsBetween(last.time, next.time) - (next.duration || 0)
        if (last.step >= next.step || pause > maxPause || (last.target ?? next.target) !== next.target) break
        if (last.duration >= 0) next.duration = (next.duration || 0) + last.duration
        earlier.pop()
      }
      earlier.forEach(add)
      return next
    }

    function take(session: string, time: Instant, duration: number, kind: string | undefined, sql: string): void {
      const earlier = pending.take(session) ?? []
      const last = earlier.at(-1)
      if (!kind) {
        // A duration alone ends the statement that was announced, or else may be the parse or the bind of the next.
        if (last?.step === lastStep) return add({ ...last, time, duration: duration + (last.duration || 0) })
        earlier.splice(0, earlier.length - 1).forEach(add)
        return pending.set(session, [...earlier, { time, duration, step: 0 }])
      }
      const target = held(statementName(sql.replace(/^Query Text: /, ''), 'postgres'))
      const next = { time, duration, target, step: stepNumbers[kind] ?? lastStep }
      if (kind === 'execute' || kind === 'bind') joined(earlier, next)
      else earlier.forEach(add)
      if (next.step === lastStep && duration >= 0) add(next)
      else pending.set(session, [next])
    }

    function settle(): void {
      if (entry?.severity === 'ERROR') seen.errors++
      const [prefix, milliseconds, kind] = stepOf(entry) ?? []
      if (!entry || !prefix || (kind === 'plan' && !countsPlans)) return
      seen.steps++
      const time = clock.read(entry.time)
      if (!time) return reading.skip('it has no time that can be read; put %m in log_line_prefix', entry.line)
      const duration = Number(milliseconds) / 1000
      if (duration < seen.fastest) seen.fastest = duration
      take(entry.session, time, duration, kind, messageOf(entry).slice(prefix.length))
    }

    return {
      layout,
      read(line) {
        const next = entryOf(line)
        if (next) {
          settle()
          entry = { ...next, message: next.message.slice(0, maxStatementLength), line: reading.line }
        } else if (entry && entry.message.length < maxStatementLength)
          entry.message += `\n${continuation(line.slice(0, maxStatementLength))}`
      },
      end() {
        settle()
        if (seen.steps === 0)
          throw new Refusal(
            `"${reading.name}" is a PostgreSQL log with no statements; set log_min_duration_statement to 0 for a few busy minutes.`,
          )
        pending.end()
        clock.end()
        noteThreshold(reading, layout, seen.fastest, 'log_min_duration_statement')
        if (seen.errors > 0)
          reading.warn(
            `The log has ${counted(seen.errors, 'error')}. A statement that fails or times out gets no duration, so the slowest may be missing.`,
          )
        if (seen.bare > 0)
          reading.warn(
            `The log has ${counted(seen.bare, 'duration')} with no statement. Each was taken for a request, though a prepared statement logs up to three; use log_min_duration_statement instead of log_duration.`,
          )
      },
    }
  },
}
