/** A model as a JSON file. `arrival` and `service` are top-level keys, so the file is also a valid Scenario. */
import { withEndpointNames, type EndpointNames } from '@shared/endpoint-names'
import type { Model } from '@shared/studies/fit/schema'
import { version } from '@shared/version'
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

export function modelJson({ name, result, endpointNames }: NamedModel): string {
  const {
    model: arrival,
    service: { law: service, ...serviceFit },
    workload,
    scenario,
    ...fit
  } = shareableModel(result)
  const head = { ...modelFileFormat, writtenBy: `Caudal ${version}`, name, timeUnit: 'seconds' }
  const station = workload.server && stationOf(workload.server)
  const queue = station && { servers: station.total, notes: [station.description, ...station.approximations] }
  return `${readable({ ...head, arrival, service, ...queue, ...scenario, arrivalDigest: digestOf(arrival), fit, serviceFit, workload: withEndpointNames(workload, endpointNames) })}\n`
}
