/** A model as a JSON file. `arrival` and `service` are top-level keys, so the file is also a valid Scenario. */
import { withEndpointNames, type EndpointNames } from '@shared/endpoint-names'
import type { Model } from '@shared/studies/fit/schema'
import { version } from '@shared/version'
import { toMap, toPh } from '../engine/models/convert'
import { markedScenario } from '../engine/queues/classes/marked'
import { levelStates, stationLimits } from '../engine/queues/map-ph-c'
import { digestOf } from '../import/model-file'
import { modelFileFormat } from '../import/model-file-schema'
import { stationOf } from './learned-station'
import { shareableModel } from './shareable'

export interface NamedModel {
  name: string
  result: Model
  /** Those that the project keeps; they name the endpoints of the model's learned server. */
  endpointNames?: EndpointNames
}

/** Indented JSON with each matrix row on one line. Strings cannot match the pattern, as they hold no raw line ends. */
const readable = (data: unknown): string =>
  JSON.stringify(data, null, 2).replace(/\[\n[-+\d.e,\s]+\]/g, (list) => list.replace(/\s/g, '').replaceAll(',', ', '))

const headOf = (format: object, name: string): object => ({
  ...format,
  writtenBy: `Caudal ${version}`,
  name,
  timeUnit: 'seconds',
})

/** The Scenario's workers: those of the learned server, or else those that the model was tuned for. */
function queueOf({ workload, workers = 1 }: Model): { servers?: number; notes?: string[] } {
  if (!workload.server) return workers > 1 ? { servers: workers } : {}
  const station = stationOf(workload.server)
  return { servers: station.total, notes: [station.description, ...station.approximations] }
}

export function modelJson({ name, result, endpointNames }: NamedModel): string {
  const {
    model: arrival,
    service: { law: service, ...serviceFit },
    workload,
    scenario,
    ...fit
  } = shareableModel(result)
  const queue = { arrival, service, ...queueOf(result), ...scenario }
  return `${readable({ ...headOf(modelFileFormat, name), ...queue, arrivalDigest: digestOf(arrival), fit, serviceFit, workload: withEndpointNames(workload, endpointNames) })}\n`
}

/** Whether the model's queue on several workers has more states than the exact solver takes. */
function isTooLarge({ model, service }: Model, servers = 1): boolean {
  const station = { arrivals: toMap(model), service: toPh(service.law), servers, capacity: null }
  return servers > 1 && levelStates(station) > stationLimits.levelStates
}

/** The model's queue alone. Service times that depend on the arrivals become classes of request. */
export function scenarioJson({ name, result }: NamedModel): string {
  const { model, marked, service, scenario } = shareableModel(result)
  const traffic = marked ? markedScenario(marked, service.law) : { arrival: model, service: service.law }
  const head = headOf({ format: 'caudal-scenario', formatVersion: 1 }, name)
  const queue = { ...queueOf(result), ...scenario }
  const method = isTooLarge(result, queue.servers) && { method: 'simulation' }
  return `${readable({ ...head, ...traffic, ...method, ...queue })}\n`
}
