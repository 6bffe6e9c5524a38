/** A model prepared for export: its matrices at the requested rate, and the comment that heads every file. */
import type { OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { KeptScenario } from '@shared/scenario/kept'
import { exportLimits, type ExportOptions, type ExportRemarks } from '@shared/studies/export/schema'
import { unitNameOf } from '@shared/studies/server/wording'
import { formatNumber, formatPercent, formatSeconds } from '@shared/units'
import { version } from '@shared/version'
import { counted } from '@shared/wording'
import { diagonalOf } from '../engine/linalg/matrix'
import { dot, sum } from '../engine/linalg/vector'
import { toMap, toPh } from '../engine/models/convert'
import { arrivalRate, phaseShares, withRate, type MarkovArrivals } from '../engine/models/map'
import { phMean, phWithMean, type Ph } from '../engine/models/ph'
import { stationOf, type Station } from './learned-station'
import type { NamedModel } from './model-json'
import type { Recogniser } from './own-output'

export interface Traffic {
  /**
   * The arrival process. Its diagonal is rebuilt from the other rates, so rows sum to zero as nearly as doubles can.
   */
  arrivals: MarkovArrivals
  /** Whether interarrival times are independent. */
  renewal: boolean
  service: Ph
  rate: number
  /** For a model that was fitted on a learned server. */
  station?: Station
  /** As much of the model's Scenario as the format holds. */
  scenario: KeptScenario
  workers: number
  /** How many times as fast as in the model the arrivals and the service run. */
  speeds: { arrivals: number; service: number }
  /** What the file is, for a comment at its top. It holds the user's own text. */
  heading: string[]
  /** The note and the warnings for a format that includes service times. */
  serviceNote: string
  serviceWarnings: string[]
}

export interface ExportText extends Partial<ExportRemarks> {
  pieces: Iterable<string>
  /** For a format that has no place for a comment saying that Caudal wrote it. */
  recognises?: Recogniser
}

export interface ExportRequest extends ExportOptions {
  model: NamedModel
  /** Sentences on what the format cannot hold of the model's Scenario. */
  leftOut?: string[]
  fileName: string
  report: OnProgress
}

export type Exporter = (request: ExportRequest) => ExportText

export function trafficOf({
  model: { name, result },
  rate: wanted,
  meanService,
  leftOut = [],
}: ExportRequest): Traffic {
  const { scenario = {} } = result
  const { batchSizes = [1], feedback = 0, capacity = null } = scenario
  const meanBatch = sum(batchSizes.map((weight, k) => (k + 1) * weight)) / sum(batchSizes)
  const fitted = toMap(result.model)
  const modelRate = meanBatch * arrivalRate(fitted)
  const fittedService = toPh(result.service.law)
  const arrivals = wanted ? withRate(fitted, wanted / meanBatch) : fitted
  const service = meanService ? phWithMean(fittedService, meanService) : fittedService
  const rate = wanted ?? modelRate
  const mean = phMean(service)
  const scaled = wanted ? `, scaled from the model's ${formatNumber(modelRate, 6)}` : ''
  const placeholder = !result.workload.service.scaleKnown && !meanService
  const station = result.workload.server && stationOf(result.workload.server)
  const workers = scenario.servers ?? station?.total ?? result.workers ?? 1
  const utilization = (rate * mean) / (1 - feedback) / workers
  const served =
    station || workers > 1 ? counted(workers, station ? unitNameOf(station.server.limit) : 'worker') : 'one worker'
  return {
    station,
    scenario,
    workers,
    speeds: { arrivals: rate / modelRate, service: phMean(fittedService) / mean },
    arrivals,
    renewal: result.model.kind !== 'map',
    service,
    rate,
    heading: [
      `Exported by Caudal ${version}. It contains no requests from the log.`,
      'Times are in seconds, and rates are per second.',
      `Model: ${name === result.spec ? name : `${name} (${result.spec})`}`,
      `Requests a second in the long run: ${formatNumber(rate, 6)}${scaled}.`,
      ...leftOut,
    ],
    serviceNote: `Mean service time: ${formatSeconds(mean)}${placeholder ? ' (a placeholder)' : ''}, a utilisation of ${formatPercent(utilization)} with ${served}${capacity === null ? '' : ' if none were rejected'}.${station ? ` ${station.description}` : ''}`,
    serviceWarnings: [
      ...(station && workers !== station.total
        ? [`The model's "servers" is ${workers} and its learned server has ${station.total}; ${workers} is used.`]
        : []),
      ...(placeholder
        ? [`The mean service time is not known, so ${formatSeconds(mean)} is used as a placeholder; give the real one.`]
        : []),
      ...(utilization >= 1 && capacity === null
        ? [
            `The utilisation of ${served} would be ${formatPercent(utilization)}, so its queue would grow without end; lower the rate or the service time, or add workers.`,
          ]
        : []),
    ],
  }
}

/** Refuses a draw that would run for hours because the model changes phase far more often than it brings a request. */
export function checkDrawable({ arrivals, rate }: Traffic, requests: number): void {
  const movesEach = -dot(phaseShares(arrivals), diagonalOf(arrivals.D0)) / rate
  if (requests * movesEach <= exportLimits.moves) return
  throw new Refusal(
    `This model changes phase ${formatNumber(movesEach)} times for each request, so drawing that many would take too long; ask for fewer.`,
  )
}
