/** Samples of a file from beyond its head, for a guess at its format to be checked against. */
import { bytesAt, chunksOf } from './bytes'
import { linesOf } from './lines'

const runCount = 8
const runLines = 100
/** How much of a file is read for one run. */
const runBytes = 1 << 17

export const isBlank = (line: string): boolean =>
  !(line.charCodeAt(0) > 32 && line.charCodeAt(0) < 127) && line.trim() === ''

/** Runs spread evenly over lines that are not blank, the last at their end. */
export function runsAmong(lines: string[]): string[][] {
  const count = Math.min(runCount, Math.ceil(lines.length / runLines))
  return Array.from({ length: count }, (_, run) => {
    const [from, to] = [run, run + 1].map((edge) => Math.round((edge * lines.length) / count))
    return lines.slice(Math.max(from, to - runLines), to)
  })
}

/** Runs spread evenly over a file of `size` bytes that starts with `head`, the last at its end. */
export async function runsOnDisk(path: string, size: number, head: Buffer): Promise<string[][]> {
  const runs: string[][] = []
  for (let run = 1; run <= runCount; run++) {
    const to = Math.round((run * size) / runCount)
    const bytes = await bytesAt(path, Math.max(0, to - runBytes), to)
    const whole = bytes.subarray(bytes.indexOf('\n') + 1, bytes.lastIndexOf('\n') + 1)
    let lines: string[] = []
    for await (const batch of linesOf({ head, chunks: chunksOf(whole) }, path, undefined))
      lines = lines.concat(batch.lines.filter((line) => !isBlank(line)))
    if (lines.length > 0) runs.push(lines.slice(-runLines))
  }
  return runs
}
