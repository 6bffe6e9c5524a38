/** The queues that a short form can describe, written out as Scenarios. */
import type { Distribution, Process } from '../../distributions'
import { withoutNoise } from '../../rounding'
import { scenarioSchema, type Method, type Scenario, type ScenarioInput } from '../../scenario'
import type { Discipline } from '../../scenario/simulation'
import type { Model } from '../fit/schema'

export interface SimpleQueue {
  /** Requests a second, and the mean service time. */
  rate: number
  meanService: number
  /** Used when there is no model. */
  gapScv: number
  serviceScv: number
  /** The number of workers. */
  servers: number
  /** The queue limit; null is unlimited. */
  room: number | null
  method: Method
  discipline: Discipline
  preemptive: boolean
  boundaries: number[] | null
}

const byMoments = (mean: number, scv: number): Distribution =>
  scv === 1 ? { kind: 'exponential', rate: 1 / mean } : { kind: 'moments', mean, scv }

const scaled = (rows: number[][], factor: number): number[][] => rows.map((row) => row.map((rate) => rate * factor))

function spedUp(process: Model['model'], factor: number): Process {
  if (process.kind === 'exponential') return { ...process, rate: process.rate * factor }
  return process.kind === 'ph'
    ? { ...process, S: scaled(process.S, factor) }
    : { ...process, D0: scaled(process.D0, factor), D1: scaled(process.D1, factor) }
}

/** A fitted model, with the mean rate and mean service time that the engine computed for it. */
export interface ModelInputs {
  arrival: Model['model']
  service: Model['service']['law']
  rate: number
  meanService: number
}

/** 1, 2, 5, 10, 20, ... over the given powers of ten. */
const ladder = (from: number, count: number): number[] =>
  Array.from({ length: 3 * count }, (_, i) => Number(`${[1, 2, 5][i % 3]}e${from + Math.floor(i / 3)}`))

export function scenarioFor(queue: SimpleQueue, model: ModelInputs | null): ScenarioInput {
  const { rate, meanService, servers, room, discipline, preemptive, boundaries } = queue
  const capacity = room === null ? null : servers + room
  return {
    arrival: model ? spedUp(model.arrival, rate / model.rate) : byMoments(1 / rate, queue.gapScv),
    service: model
      ? { ...model.service, S: scaled(model.service.S, model.meanService / meanService) }
      : byMoments(meanService, queue.serviceScv),
    servers,
    capacity,
    method: discipline === 'fcfs' ? queue.method : 'simulation',
    ...(discipline === 'fcfs' ? {} : { discipline, preemptive }),
    ...(discipline === 'priority' && boundaries ? { classes: { boundaries } } : {}),
    at: {
      responseTimes: ladder(Math.floor(Math.log10(meanService)) - 1, 5),
      queueLengths: ladder(0, 4).filter((length) => length < (capacity ?? Infinity)),
    },
  }
}

function momentsOf(process: Process): { mean: number; scv: number } | null {
  if (process.kind === 'exponential') return { mean: 1 / process.rate, scv: 1 }
  return process.kind === 'moments' ? process : null
}

/**
 * The form that gives this scenario; null if it holds anything that the form cannot. `scaledTo` is for a scenario that
 * was made from a fitted model.
 */
export function simpleQueueOf(
  scenario: Scenario,
  scaledTo?: Pick<SimpleQueue, 'rate' | 'meanService'>,
): SimpleQueue | null {
  const { servers, capacity, method, discipline, preemptive, classes } = scenario
  const station = {
    ...{ servers, room: capacity === null ? null : capacity - servers, method, discipline, preemptive },
    boundaries: classes && 'boundaries' in classes ? classes.boundaries : null,
  }
  if (scaledTo) return { ...station, rate: scaledTo.rate, meanService: scaledTo.meanService, gapScv: 1, serviceScv: 1 }
  const [gaps, service] = [momentsOf(scenario.arrival), momentsOf(scenario.service)]
  if (!gaps || !service) return null
  const means = { rate: withoutNoise(1 / gaps.mean), meanService: withoutNoise(service.mean) }
  const queue = { ...station, ...means, gapScv: gaps.scv, serviceScv: service.scv }
  const rebuilt = scenarioSchema.safeParse(scenarioFor(queue, null)).data
  // The form chooses the points to report, which loses nothing only if the scenario has none of its own.
  const hasPoints = Object.values(scenario.at).some((points) => points.length > 0)
  const rest = ({ arrival, service, at, ...others }: Scenario): string => JSON.stringify([others, hasPoints && at])
  return rebuilt && rest(rebuilt) === rest(scenario) ? queue : null
}

/** Indented JSON with each list of numbers on one line. */
export const scenarioText = (scenario: unknown): string =>
  JSON.stringify(scenario, null, 2).replace(/\[[\s\d.,e+-]+\]/g, (list) =>
    list.replace(/\s+/g, '').replaceAll(',', ', '),
  )
