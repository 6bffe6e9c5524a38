/** A model as a JSON file. `arrival` and `service` stand at the top, which makes the file a Scenario too. */
import type { Model } from '@shared/studies/fit/schema'
import { version } from '@shared/version'
import { digestOf } from '../import/model-file'
import { modelFileFormat } from '../import/model-file-schema'

export interface NamedModel {
  name: string
  result: Model
}

/** Indented JSON with each row of a matrix on one line. A string holds no raw line end, so none is touched. */
const readable = (data: unknown): string =>
  JSON.stringify(data, null, 2).replace(/\[\n[-+\d.e,\s]+\]/g, (list) => list.replace(/\s/g, '').replaceAll(',', ', '))

export function modelJson({ name, result }: NamedModel): string {
  const {
    model: arrival,
    service: { law: service, ...serviceFit },
    workload,
    // The histogram and the timeline picture the log itself, so they stay behind.
    evidence,
    ...fit
  } = result
  const head = { ...modelFileFormat, writtenBy: `Caudal ${version}`, name, timeUnit: 'seconds' }
  return `${readable({ ...head, arrival, service, arrivalDigest: digestOf(arrival), fit, serviceFit, workload })}\n`
}
