/** Decides which files of a folder or an archive are the log: an error log or a README may lie beside it. */
import type { FormatId, ImportSettings } from '@shared/import-settings'
import { Refusal } from '@shared/refusal'
import { Builder } from './builder'
import { chunksOf, type Source } from './bytes'
import { ByteReader } from './containers/byte-reader'
import { OverLimit } from './containers/member'
import { plainFilesOf, type PlainFile } from './containers/unpack'
import { RereadNeeded } from './format'
import { cutShortAtStart, readSource } from './read-source'

/** What the start of a file shows it to be. Logs of one `kind` can be parts of one trace. */
export type Finding =
  /** `rank` is 3 for the format that the user names, 2 with statuses, 1 with durations, and 0 for times alone. */
  | { is: 'log'; kind: string; format: FormatId; rank: number }
  | { is: 'empty' }
  /** `refusal` says why, if the file was refused. */
  | { is: 'no log'; refusal: Refusal | null }

/** A file is tried on its first bytes, and if those hold no request, on more: one line may be that long. */
const trialBytes = [1 << 15, 1 << 20]
/** So that a large tar archive is not unpacked twice, the files past this many bytes of it have no say. */
const maxSurveyedBytes = 64e6

async function trial(file: PlainFile, start: Buffer, settings: ImportSettings): Promise<Finding> {
  const builder = new Builder(settings, () => true)
  let refusal = null
  builder.nextFile(file.name)
  try {
    await readSource({ ...file, bytes: new ByteReader(chunksOf(start)), path: undefined }, builder)
  } catch (error) {
    if (error instanceof Refusal) refusal = error
    else if (!(error instanceof RereadNeeded)) throw error
  }
  const { length, tally, parts } = builder
  // A refusal that comes after requests were read is left for the reading of the whole file to make.
  if (10 * (length + tally.filtered) <= tally.skipped) return { is: 'no log', refusal }
  const { format, layout } = parts[0]
  const { times, variant, fields } = layout
  const columns = format === 'csv' || format === 'jsonl' ? [fields.time, fields.duration] : []
  return {
    is: 'log',
    kind: JSON.stringify([format, variant, times, 'count' in fields, columns]),
    format,
    rank: 'status' in fields ? 2 : Number('duration' in fields),
  }
}

/** Looks at the start of a file without taking it. */
export async function examine(file: PlainFile, settings: ImportSettings): Promise<Finding> {
  let finding: Finding = { is: 'empty' }
  try {
    for (const count of trialBytes) {
      const start = await file.bytes.peek(count)
      if (start.length === 0) break
      finding = await trial(file, start, { ...settings, format: undefined })
      // A named format is forced on any file, so those that show it by themselves come first.
      if (finding.is === 'log' && finding.format === settings.format) finding.rank = 3
      else if (settings.format) finding = await trial(file, start, settings)
      if (finding.is === 'log' || start.length < count) break
    }
  } catch (error) {
    if (!(error instanceof Refusal) || error instanceof OverLimit) throw error
    return { is: 'no log', refusal: error }
  }
  return finding.is !== 'log' && file.bytes.isDamaged ? { is: 'no log', refusal: cutShortAtStart(file.name) } : finding
}

/**
 * Examines a source's files, and picks the kind of log of the highest rank, and of those the one that takes the most
 * bytes. `findings` are those of the first files, in order.
 */
export async function survey(
  source: Source,
  settings: ImportSettings,
): Promise<{ findings: Finding[]; kind?: string }> {
  const findings: Finding[] = []
  const kinds = new Map<string, { kind: string; rank: number; bytes: number }>()
  let passedBytes = 0
  for await (const file of plainFilesOf(source, () => {})) {
    const finding = await examine(file, settings)
    findings.push(finding)
    if (finding.is === 'log') {
      const { kind, rank } = finding
      kinds.set(kind, { kind, rank, bytes: (kinds.get(kind)?.bytes ?? 0) + file.size })
    }
    if (file.isInSequence) passedBytes += file.size
    if (passedBytes > maxSurveyedBytes && [...kinds.values()].some(({ rank }) => rank > 0)) break
  }
  source.fraction = 0
  return { findings, kind: [...kinds.values()].sort((a, b) => b.rank - a.rank || b.bytes - a.bytes).at(0)?.kind }
}
