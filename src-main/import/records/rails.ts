/**
 * Rails' log (railties' Rails::Rack::Logger and Action Controller's log subscriber): "Started GET ...", then
 * "Processing by ...", then "Completed 200 OK in 63ms". Only a tag such as the request id ties them together.
 */
import { formatCount } from '@shared/units'
import { shareOf, type TextFormat } from '../format'
import { held, Pending } from './pending'
import {
  addRequest,
  after,
  layoutOf,
  mixedScore,
  secondsBetween,
  loggedTime,
  timeReader,
  warnUnfinished,
  type Instant,
  type Request,
} from './requests'

const step =
  /Started (?<method>[A-Z]+) "(?<path>[^"]*)"(?<socket> ?\[WebSocket\])? for \S* ?at (?<at>.{10,40})$|(?<processing>Processing by [\w:]+#)|Completed (?<status>\d{3}) [\w '-]{0,40}in (?<ms>\d+(?:\.\d+)?)ms|(?<unrouted>ActionController::RoutingError)/

/** A process has no more requests than this in flight. */
const maxOpen = 200

interface Started extends Request {
  /** Whether it reached a controller. An asset or an unknown route does not, and is never completed. */
  isProcessed: boolean
}

/** What a request's lines have in common: the process and the tags. */
const keyOf = (prefix: string): string =>
  prefix
    .replace(loggedTime(prefix), '')
    .replace(/\b([DIWEFA],|DEBUG|INFO|WARN|ERROR|FATAL)|\d{4}-\d\d-\d\dT[\d:.]+Z?|\s/g, '')
    .slice(-300)

/** The open request that began nearest to `start`, or without that the latest. */
function likeliest(candidates: Started[], start: Instant | null): Started | undefined {
  if (!start) return candidates.at(-1)
  const distance = ({ time }: Started): number => Math.abs(secondsBetween(time, start))
  return candidates.toSorted((a, b) => distance(a) - distance(b)).at(0)
}

export const rails: TextFormat = {
  id: 'rails',
  score: (head) =>
    head.some((line) => step.exec(line)?.groups?.method) ? mixedScore(shareOf(head, (line) => step.test(line))) : 0,
  open(head, reading) {
    const starts = head.flatMap((line) => {
      const match = step.exec(line)
      return match?.groups?.at ? [{ logged: loggedTime(line.slice(0, match.index)), own: match.groups.at }] : []
    })
    // The logger's timestamp is finer than the one in "Started", and is on every line.
    const hasLoggerTime = starts.length > 0 && starts.every(({ logged }) => logged !== '')
    const clock = timeReader(
      starts.map(({ logged, own }) => (hasLoggerTime ? logged : own)),
      reading,
    )
    let unfinished = 0
    let guessed = 0
    function abandon(request: Started): void {
      unfinished++
      addRequest(reading, request)
    }
    const pending = new Pending<Started[]>((open) => open.forEach(abandon))

    function complete(open: Started[], end: Instant | null, status: number, duration: number): void {
      const start = end && after(end, -duration)
      const processed = open.filter(({ isProcessed }) => isProcessed)
      const candidates = processed.length > 0 ? processed : open
      const request = likeliest(candidates, start)
      if (!request)
        return start
          ? addRequest(reading, { time: start, status, duration })
          : reading.skip('its "Started" line is missing')
      if (!start && candidates.filter(({ time }) => secondsBetween(time, request.time) < 60).length > 1) guessed++
      open.splice(open.indexOf(request), 1)
      addRequest(reading, { ...request, status, duration })
    }

    return {
      layout: layoutOf(clock.times, 'start', ['duration', 'status', 'method', 'path']),
      read(line) {
        const match = step.exec(line)
        if (!match?.groups || match.groups.socket) return
        const { method, path, at, processing, status, ms } = match.groups
        const prefix = line.slice(0, Math.min(match.index, 1000))
        const time = clock.read(hasLoggerTime ? loggedTime(prefix) : at)
        const key = keyOf(prefix)
        const open = pending.take(key) ?? []
        const waiting = open.findLast(({ isProcessed }) => !isProcessed)
        if (method && !time) reading.skip('its time cannot be read')
        else if (method && time) open.push({ time, method: held(method), target: held(path), isProcessed: false })
        else if (status) complete(open, time, Number(status), Number(ms) / 1000)
        else if (waiting && processing) waiting.isProcessed = true
        else if (waiting) addRequest(reading, { ...open.splice(open.indexOf(waiting), 1)[0], status: 404 })
        if (open.length > maxOpen) open.splice(0, 1).forEach(abandon)
        if (open.length > 0) pending.set(key, open)
      },
      end() {
        pending.end()
        clock.end()
        reading.assume(
          'A request arrives at its "Started" line. Its duration leaves out any wait before Rails took it.',
        )
        warnUnfinished(reading, unfinished, 'request')
        if (guessed === 0) return
        reading.warn(
          `Lines of several requests are mixed with nothing to tell them apart, so ${formatCount(guessed)} of the durations may belong to a neighbouring request; set config.log_tags = [:request_id].`,
        )
      },
    }
  },
}
