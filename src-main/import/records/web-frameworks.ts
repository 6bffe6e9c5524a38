/** Web frameworks that log one line when a request starts and another when it ends. */
import { timeIn } from '../values/time-shapes'
import { eventFormat, type LogEvent } from './events'
import { loggedTime } from './requests'

const methods = 'GET|POST|PUT|HEAD|DELETE|PATCH|OPTIONS'
const timeBefore = (prefix: string): string => loggedTime(prefix) || (timeIn(prefix) ?? '')

const phoenixStep = new RegExp(
  String.raw`\[(?:info|debug)\] +(?:(?<method>${methods}) (?<target>/\S*)|(?:Sent|Chunked) (?<status>\d{3}) in (?<amount>\d+)(?<unit>ms|[µμ]s))$`,
)

/** Phoenix.Logger and Plug.Logger (https://hexdocs.pm/plug/Plug.Logger.html): "GET /path", then "Sent 200 in 12ms". */
function phoenixEvent(line: string): LogEvent | null {
  const match = phoenixStep.exec(line)
  if (!match?.groups) return null
  const { method, target, status, amount, unit } = match.groups
  const prefix = line.slice(0, Math.min(match.index, 1000))
  const known = { key: /request_id=(\S+)/.exec(prefix)?.[1] ?? '', time: timeBefore(prefix) }
  if (status)
    return { ...known, step: 'finished', status: Number(status), runTime: Number(amount) / (unit === 'ms' ? 1e3 : 1e6) }
  // With no id to pair the lines by, the last one alone gives the request.
  return known.key ? { ...known, step: 'started', method, target } : null
}

export const phoenix = eventFormat({
  id: 'phoenix',
  what: 'request',
  parse: phoenixEvent,
  recognises: (events) => events.some(({ step }) => step === 'finished'),
  explain: (reading) => reading.assume('A request\'s duration is that of its "Sent" line, and its id gives its path.'),
})

const springStep = new RegExp(
  String.raw`DispatcherServlet +[:-] (?:(?<method>${methods}) "(?<target>[^"]*)"|Completed (?<status>\d{3})|Failed to complete request)`,
)

/** Spring MVC's DispatcherServlet at level DEBUG. A request's lines are those of one thread. */
function springEvent(line: string): LogEvent | null {
  const match = springStep.exec(line)
  if (!match?.groups) return null
  const { method, target, status = '500' } = match.groups
  const prefix = line.slice(0, Math.min(match.index, 1000))
  const time = timeBefore(prefix)
  const known = { key: prefix.replace(time, '').replace(/DEBUG|TRACE|\s/g, ''), time }
  return method ? { ...known, step: 'started', method, target } : { ...known, step: 'finished', status: Number(status) }
}

export const spring = eventFormat({
  id: 'spring',
  what: 'request',
  parse: springEvent,
  recognises: (events) => events.some(({ step }) => step === 'started'),
  explain: (reading) =>
    reading.assume(
      'A request runs from its first line to the "Completed" line of its thread, which leaves out any wait for a thread.',
    ),
})
