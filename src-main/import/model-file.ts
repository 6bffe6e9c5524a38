/** Reads a model back: a file that Caudal exported, what `caudal fit --json` prints, a Scenario, or a bare Process. */
import { createHash } from 'node:crypto'
import { basename } from 'node:path'
import {
  isHeavy,
  isRenewal,
  isSilent,
  type Distribution,
  type FittedProcess,
  type Process,
} from '@shared/distributions'
import { serverToPlay } from '@shared/learned-server'
import { parseJsonOrRefuse, Refusal } from '@shared/refusal'
import { describeFields, keptScenarioSchema, queueFields } from '@shared/scenario/kept'
import { sizeOf } from '@shared/server'
import type { Model } from '@shared/studies/fit/schema'
import type { WorkloadInfo } from '@shared/workload'
import { fromMap, fromPh, surrogateWarnings, toMap, toPh } from '../engine/models/convert'
import { arrivalRate, interarrivalDistribution, prunedMap } from '../engine/models/map'
import { phMean, phScv } from '../engine/models/ph'
import { isRecord } from './is-record'
import { readJsonFile } from './json-file'
import { fileSchema, fitSchema, modelFileFormat, workloadSchema } from './model-file-schema'
import { scenarioAsModel } from './scenario-as-model'

/** A hash of an arrival process. An exported file holds it, to show if the process was edited after it was fitted. */
export function digestOf(process: Process): string {
  const text = JSON.stringify(process, Object.keys(process).sort())
  return createHash('sha256').update(text).digest('hex').slice(0, 16)
}

/** Brings the other accepted shapes to that of an exported file. */
function asModelFile(data: unknown, path: string): Record<string, unknown> {
  if (isRecord(data)) {
    if (data.format === modelFileFormat.format && Number(data.formatVersion) > modelFileFormat.formatVersion)
      throw new Refusal(`"${path}" was written by a newer Caudal; upgrade to read it.`)
    if ('arrival' in data) return data
    if ('kind' in data) return { arrival: data }
    if (isRecord(data.model) && isRecord(data.service))
      return {
        arrival: data.model,
        service: data.service.law,
        fit: data,
        serviceFit: data.service,
        workload: data.workload,
      }
    if (isRecord(data.model)) return { arrival: data.model }
  }
  throw new Refusal(
    `"${path}" holds no arrival model; choose a JSON file that Caudal exported, or one with an "arrival" process.`,
  )
}

function asFitted(process: Process): FittedProcess {
  if (process.kind === 'exponential' || process.kind === 'ph' || process.kind === 'map') return process
  return isRenewal(process) ? fromPh(toPh(process)) : fromMap(toMap(process))
}

/** Describes the workload from the model itself, for a file that does not describe the trace it was fitted to. */
function workloadOfModel(
  name: string,
  rate: number,
  gapScv: number,
  law: Distribution,
  scaleKnown: boolean,
): WorkloadInfo {
  const ph = toPh(law)
  const description = scaleKnown ? 'as given in the model file' : 'of unknown mean'
  return workloadSchema.parse({
    traceName: name,
    requests: 0,
    window: { start: 0, end: 0 },
    rate,
    gapScv,
    service: { description, mean: phMean(ph), scv: phScv(ph), scaleKnown, law },
    notes: [`Service times: ${description}.`],
  })
}

const keptOnly = 'The whole Scenario is kept for export, but a study of this model leaves out'

const heavyRefusal = (path: string): Refusal =>
  new Refusal(
    `"${path}" has a power-tailed distribution, which a saved model cannot hold; solve it as a Scenario, or use a truncated power tail.`,
  )

/** The workers of all the nodes of a learned server, which its exported file gives as "servers". */
function workersOf({ server: learned }: WorkloadInfo): number | undefined {
  const server = learned && serverToPlay(learned).server
  return server && sizeOf(server.limit) * server.nodes
}

export async function readModelFile(path: string): Promise<{ name: string; result: Model }> {
  const [data, subject] = [asModelFile(await readJsonFile(path), path), `The model in "${path}"`]
  const scenario = parseJsonOrRefuse(keptScenarioSchema, data, subject)
  if (scenario.service?.kind === 'by-class' && scenario.service.classes.some(isHeavy)) throw heavyRefusal(path)
  const { kept, ...plain } = scenarioAsModel(scenario)
  const given = parseJsonOrRefuse(fileSchema, { ...data, ...plain }, subject)
  const edited = given.arrivalDigest !== undefined && given.arrivalDigest !== digestOf(given.arrival)
  const file = edited ? { ...given, fit: undefined, workload: undefined } : given
  if (isSilent(file.arrival)) throw new Refusal(`No request ever arrives in "${path}"; give the model a positive rate.`)
  if (isHeavy(file.arrival) || (file.service && isHeavy(file.service))) throw heavyRefusal(path)

  const model = asFitted(file.arrival)
  const map = toMap(model)
  const recurrent = prunedMap(map)
  const rate = arrivalRate(recurrent)
  const service: Distribution = file.service ?? { kind: 'exponential', rate: 2 * rate }
  const ph = toPh(service)
  const order = map.D0.rows
  const spec = model.kind === 'exponential' ? 'Poisson' : `${model.kind.toUpperCase()}(${order})`
  const unfitted = {
    spec,
    iterations: 0,
    converged: true,
    logLikelihood: null,
    reasons: { logLikelihood: 'The model was imported, not fitted.' },
  }
  const warnings = [
    ...(edited ? ['The arrival process was edited after it was exported, so the record of its fit was left out.'] : []),
    ...surrogateWarnings(file.arrival),
  ]
  const fit = file.fit ?? fitSchema.parse({ ...unfitted, warnings })
  const name =
    file.name ||
    file.fit?.spec ||
    basename(path)
      .replace(/(.)\.json$/i, '$1')
      .slice(0, 200)

  // If the exported service times had no known scale, they still have none unless someone has changed their mean.
  const recorded = given.workload?.service
  const sameMean = recorded !== undefined && Math.abs(recorded.mean / phMean(ph) - 1) < 1e-6
  const scaleKnown = sameMean ? recorded.scaleKnown : file.service !== undefined
  const own = workloadOfModel(basename(path), rate, phScv(interarrivalDistribution(recurrent)), service, scaleKnown)
  // Utilisation is computed from the recorded mean service time, so the record is dropped if that mean was edited.
  const workload = (sameMean && (file.workload ?? { ...own, server: given.workload?.server })) || own
  if (kept.servers === (workersOf(workload) ?? fit.workers)) delete kept.servers
  const unused = describeFields(kept, queueFields)
  const caveats = unused ? [`${keptOnly} ${unused}.`] : []
  return {
    name,
    result: {
      ...fit,
      warnings: [...fit.warnings.filter((warning) => !warning.startsWith(keptOnly)), ...caveats],
      ...(Object.keys(kept).length > 0 && { scenario: kept }),
      model,
      order,
      service: {
        law: service.kind === 'ph' ? service : fromPh(ph),
        order: ph.alpha.length,
        scv: own.service.scv,
        warnings: file.serviceFit?.warnings ?? surrogateWarnings(service),
      },
      workload,
    },
  }
}
