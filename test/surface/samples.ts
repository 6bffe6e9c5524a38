/** The JSON that a build gives to programs. */
import { fileIn } from '../support/environment'
import { commandSamples } from './command-cases'
import { writeLogs } from './logs'
import { servedSamples } from './served-cases'
import { mm1 } from './study-cases'

export interface Sample {
  /** What the JSON is, such as "result of capacity". Samples of one document share their fields. */
  document: string
  /** The command that gave it. */
  source: string
  json?: unknown
  /** Why there is no JSON. */
  error?: string
  /** Values that it must hold, by dotted path. */
  values?: Record<string, unknown>
  /** False when Caudal's defaults choose the server, so that a later release may rightly give other optional fields. */
  pinned: boolean
}

/** Runs every case on the build in `checkout`, with `folder` for its files. */
export async function samplesOf(checkout, folder): Promise<Sample[]> {
  writeLogs(folder)
  fileIn(folder, 'mm1.json', JSON.stringify(mm1))
  return (await Promise.all([commandSamples(checkout, folder), servedSamples(checkout, folder)])).flat()
}

/** Sentences for the cases that failed, or that lack a value which they must hold. Numbers agree to nine places. */
export const faultsOf = (samples: Sample[]): string[] =>
  samples.flatMap(({ source, json, error, values = {} }) => {
    if (error !== undefined) return [`${source}: ${error}`]
    return Object.entries(values).flatMap(([path, expected]) => {
      const found = path.split('.').reduce((value, key) => value?.[key], json)
      const agrees = typeof found === 'number' ? Math.abs(found - expected) < 1e-9 : found === expected
      return agrees ? [] : [`${source}: ${path} is ${found}, not ${expected}`]
    })
  })
