/**
 * Fastify's logger, pino (https://fastify.dev/docs/latest/Reference/Logging/): "incoming request" has the method and
 * the URL, and "request completed" the status and responseTime in milliseconds. reqId counts from 1 in each process.
 */
import { objectIn, textAt } from '../tables/json-objects'
import { eventFormat, type LogEvent } from './events'

function parse(line: string): LogEvent | null {
  const object = /incoming request|request (completed|errored)/.test(line) && objectIn(line)
  if (!object) return null
  const text = (...paths: string[]): string => paths.map((path) => textAt(object, path.split('.'))).find(Boolean) ?? ''
  const id = text('reqId', 'requestId', 'request_id', 'req.id')
  const known = { key: `${text('hostname')} ${text('pid')} ${id}`, time: text('time', 'timestamp', '@timestamp') }
  const [message, node] = [text('msg', 'message'), text('hostname')]
  if (id === '') return null
  if (message === 'incoming request' && text('req.url'))
    return { ...known, node, step: 'started', method: text('req.method'), target: text('req.url') }
  if (!/^request (completed|errored)$/.test(message)) return null
  const [status, runTime] = [parseInt(text('res.statusCode')), parseFloat(text('responseTime')) / 1000]
  return { ...known, node, step: 'finished', status, runTime }
}

export const fastify = eventFormat({
  id: 'fastify',
  what: 'request',
  parse,
  recognises: (events) => events.some(({ step }) => step === 'started'),
  explain: (reading) =>
    reading.assume('A request arrives at its "incoming request" line, and its duration is its responseTime.'),
})
