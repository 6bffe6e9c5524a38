import { sampleLogLines } from '../engine/simulation/sample-log'
import { fillWithText, replaceFile } from './output-file'

export interface SampleSettings {
  path: string
  requests?: number
  seed?: number
  force?: boolean
}

/** Writes the sample log, compressed when the name ends in .gz. */
export async function writeSample(
  { path, requests = 30_000, seed = 1, force }: SampleSettings,
  signal?: AbortSignal,
): Promise<null> {
  await replaceFile(path, (file) => fillWithText({ ...file, force }, sampleLogLines(requests, seed)), signal)
  return null
}
