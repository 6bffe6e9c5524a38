/** Runs one exporter, and writes what it makes. */
import { basename } from 'node:path'
import type { EndpointNames } from '@shared/endpoint-names'
import type { OnProgress } from '@shared/progress'
import { isKind, type Item } from '@shared/studies'
import {
  exportFormats,
  type Exported,
  type ExportFormat,
  type ExportOptions,
  type ModelFormat,
} from '@shared/studies/export/schema'
import { gatling } from './formats/gatling'
import { jmeter } from './formats/jmeter'
import { jmt } from './formats/jmt'
import { k6 } from './formats/k6'
import { matlab, python, r } from './formats/matrices'
import { gaps, trace } from './formats/synthetic'
import { tablesOf } from './formats/tables'
import { modelJson, scenarioJson } from './model-json'
import { fillWithText, type OutputFile } from './output-file'
import { scenarioIn } from './scenario-fields'
import type { Exporter, ExportText } from './traffic'

const json: Exporter = ({ model }) => ({ pieces: [modelJson(model)] })

export const exporters: Record<ModelFormat, Exporter> = {
  json,
  scenario: ({ model }) => ({ pieces: [scenarioJson(model)] }),
  matlab,
  python,
  r,
  jmt,
  trace,
  gaps,
  k6,
  jmeter,
  gatling,
}

export interface ExportJob {
  format: ExportFormat
  /** A model, unless the format is one of tables. */
  item: Item
  /** The endpoint names that the project keeps for it. */
  names?: EndpointNames
  options: ExportOptions
  /** Absent for a preview. */
  file?: OutputFile
}

/** The limits of a preview: lines, characters in a line, and characters in all. */
const excerptSize = { lines: 40, width: 160, characters: 1 << 14 }

function textOf({ format, item, names, options, file }: ExportJob, report: OnProgress): ExportText {
  if (!isKind(item, 'model')) return tablesOf(item, options.table, names)
  const { held, warnings: leftOut } = scenarioIn(format, item.result.scenario)
  if (format === 'csv') {
    const tables = tablesOf(item, options.table, names)
    return { ...tables, warnings: [...leftOut, ...(tables.warnings ?? [])] }
  }
  const model = { name: item.name, result: { ...item.result, scenario: held }, endpointNames: names }
  const fileName = file ? basename(file.path) : exportFormats[format].file
  const text = exporters[format]({ ...options, model, leftOut, fileName, report })
  const unfinished = item.result.converged ? [] : ['The fit of this model stopped before it converged.']
  const unmarked =
    item.result.marked && exportFormats[format].options.includes('meanService')
      ? [
          "This format takes service times as independent of the arrivals, which this model's are not; export a Scenario to keep that.",
        ]
      : []
  const plain =
    item.result.equivalent && format !== 'json'
      ? [
          "Caudal's latencies for this model come from its equivalent traffic, which allows for uneven work on several workers. This format cannot hold that, so it may follow the log less closely.",
        ]
      : []
  return { ...text, warnings: [...unfinished, ...unmarked, ...plain, ...leftOut, ...(text.warnings ?? [])] }
}

function excerptOf(opening: string): string {
  const lines = opening.trim().split(/\r?\n/)
  const shown = lines
    .slice(0, excerptSize.lines)
    .map((line) => (line.length > excerptSize.width ? `${line.slice(0, excerptSize.width)}…` : line))
  return [...shown, ...(lines.length > shown.length || opening.length >= excerptSize.characters ? ['…'] : [])].join(
    '\n',
  )
}

export async function writeExport(job: ExportJob, report: OnProgress): Promise<Exported> {
  const { pieces, recognises, notes = [], warnings = [], chart, tables } = textOf(job, report)
  const remarks = { notes, warnings, chart, tables }
  const { file } = job
  if (file)
    return { ...remarks, excerpt: null, file: { path: file.path, bytes: await fillWithText(file, pieces, recognises) } }
  let opening = ''
  for (const piece of pieces) if ((opening += piece).length >= excerptSize.characters) break
  return { ...remarks, excerpt: excerptOf(opening), file: null }
}
