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
import { celery, sidekiq } from './workers'

export const recordFormats: TextFormat[] = [
  ...[spans, vllm, gatling, locust, swf, mysqlSlow, postgres, fastify, sidekiq, celery, lambda, rails],
  ...[jobTable, jobObjects, counterTable, rateTable, ...prometheusFormats],
]
