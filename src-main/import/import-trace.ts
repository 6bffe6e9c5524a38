/** Imports log files as one trace. */
import { withheld, type ImportSettings } from '@shared/import-settings'
import type { OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import { counted } from '@shared/wording'
import { characterise } from '../engine/studies/inspect/profile'
import type { NamedTrace } from '../engine/workload/workload'
import { arrange } from './arrange'
import { Builder } from './builder'
import { fileSource, type Source } from './bytes'
import { dropDuplicates } from './drop-duplicates'
import { RereadNeeded } from './format'
import { readFilesOf } from './read-files'
import type { TraceNames } from './request-details'
import { summarize } from './summarize'
import { refuseAmbiguousZone } from './values/ambiguous-zones'

/** A trace as it comes from a log, with the names that a project does not keep. */
export type ImportedTrace = NamedTrace & TraceNames

/** Reads the sources into a builder from `make`. Starts again with a new one if a reader throws `RereadNeeded`. */
export async function readAll<Made extends Builder>(
  sources: Source[],
  settings: ImportSettings,
  make: (settings: ImportSettings) => Made,
  lateLines = new Map<string, string[][]>(),
): Promise<Made> {
  refuseAmbiguousZone(settings.zone)
  const builder = make(settings)
  builder.lateLines = lateLines
  for (const [index, source] of sources.entries()) {
    try {
      await readFilesOf(source, builder, sources.length > 1)
    } catch (error) {
      if (!(error instanceof RereadNeeded)) throw error
      if (sources.slice(0, index + 1).some(({ once }) => once)) throw new Refusal(error.message)
      if (error.lines) lateLines.set(builder.name, [...(lateLines.get(builder.name) ?? []), error.lines])
      return readAll(sources, { ...settings, ...error.settings }, make, lateLines)
    }
  }
  return builder
}

export function refuseIfEmpty({ length, name, tally, firstSkipped, parts, connections }: Builder): void {
  if (length > 0) return
  if (tally.filtered > 0)
    throw new Refusal(`The filters leave none of the ${counted(tally.filtered, 'request')}; loosen them.`)
  if (connections.records > 0)
    throw new Refusal(
      `"${name}" holds only WebSockets or other upgraded connections; to study those, give --only status=101.`,
    )
  const [first] = firstSkipped
  if (first) {
    throw new Refusal(
      `"${first.file}" holds no requests that can be read (line ${first.line}: ${first.reason}); name its columns with --column, or describe it with --log-format or --pattern.`,
    )
  }
  const state = parts.length > 0 ? 'holds no requests' : 'is empty'
  throw new Refusal(
    `"${name}" ${state}; give an access log, a table with a time column, or a list of interarrival times.`,
  )
}

/** The share of the progress bar that reading takes. */
const readingShare = 0.85

export async function importSources(
  sources: Source[],
  settings: ImportSettings,
  report: OnProgress,
): Promise<ImportedTrace> {
  const builder = await readAll(sources, settings, (current) => {
    const made: Builder = new Builder(current, () => {
      const done = sources.reduce((total, { fraction = 0 }) => total + fraction, 0)
      report({ stage: `Reading ${made.name}`, fraction: (readingShare * done) / sources.length })
      return true
    })
    return made
  })
  refuseIfEmpty(builder)
  dropDuplicates(builder)
  report({ stage: 'Putting the requests in order', fraction: readingShare })
  const arranged = arrange(builder)
  const name = sources.length > 1 ? `${sources[0].name} and ${sources.length - 1} more` : sources[0].name
  const [{ columns }, summary] = [arranged, summarize(builder, arranged)]
  report({ stage: 'Characterising the trace', fraction: 0.93 })
  return { name, columns, summary: characterise(columns, summary), ...arranged.details.names }
}

export function importTrace(settings: ImportSettings, report: OnProgress): Promise<ImportedTrace> {
  if (JSON.stringify(settings).includes(`"${withheld}"`)) {
    throw new Refusal(
      'These settings had a path or a pattern, which a project does not keep; import the log with options and enter it again.',
    )
  }
  const twice = settings.files.find((path, index) => settings.files.indexOf(path) < index)
  if (twice) throw new Refusal(`"${twice}" is named twice, which would count its requests twice; name it once.`)
  return importSources(settings.files.map(fileSource), settings, report)
}
