/** A model as a JSON file. `arrival` and `service` are top-level keys, so the file is also a valid Scenario. */
import type { Model } from '@shared/studies/fit/schema'
import { version } from '@shared/version'
import { digestOf } from '../import/model-file'
import { modelFileFormat } from '../import/model-file-schema'

export interface NamedModel {
  name: string
  result: Model
}

/** Indented JSON with each matrix row on one line. Strings cannot match the pattern, as they hold no raw line ends. */
const readable = (data: unknown): string =>
  JSON.stringify(data, null, 2).replace(/\[\n[-+\d.e,\s]+\]/g, (list) => list.replace(/\s/g, '').replaceAll(',', ', '))

export function modelJson({ name, result }: NamedModel): string {
  const {
    model: arrival,
    service: { law: service, ...serviceFit },
    workload,
    // The histogram and the timeline reveal the log itself, so they are not exported.
    evidence,
    ...fit
  } = result
  const head = { ...modelFileFormat, writtenBy: `Caudal ${version}`, name, timeUnit: 'seconds' }
  return `${readable({ ...head, arrival, service, arrivalDigest: digestOf(arrival), fit, serviceFit, workload })}\n`
}
