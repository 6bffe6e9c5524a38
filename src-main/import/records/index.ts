/** The formats in which a line is not simply one request. */
import type { TextFormat } from '../format'
import { fastify } from './fastify'
import { gatling } from './gatling'
import { jobObjects, jobTable } from './jobs'
import { lambda } from './lambda'
import { counterTable, locust, rateTable } from './metric-tables'
import { mysqlSlow } from './mysql'
import { postgres } from './postgres'
import { prometheusFormats } from './prometheus'
import { rails } from './rails'
import { spans } from './spans'
import { swf } from './swf'
import { vllm } from './vllm'
import { phoenix, spring } from './web-frameworks'
import { celery, sidekiq } from './workers'

/** These formats fix their own units and moments, so a user who gives another is told that it has no effect. */
const warningOfUnusedSettings = (format: TextFormat): TextFormat => ({
  ...format,
  open(head, reading) {
    const reader = format.open(head, reading)
    const { durationUnit, stamp = reader.layout.timestampMarks } = reading.settings
    if (durationUnit && format.id !== 'jobs')
      reading.warn(
        'This format has its own unit of durations, so the one that was given is not used (--duration-unit).',
      )
    if (stamp !== reader.layout.timestampMarks)
      reading.warn(
        'This format says when each request arrived, so the choice of start or end is not used (--timestamp).',
      )
    return reader
  },
})

export const recordFormats: TextFormat[] = [
  ...[spans, vllm, gatling, locust, swf, mysqlSlow, postgres, fastify, sidekiq, celery, lambda, rails, phoenix, spring],
  ...[jobTable, jobObjects, counterTable, rateTable, ...prometheusFormats],
].map(warningOfUnusedSettings)
