import { existsSync, realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import { Refusal } from '@shared/refusal'
import { isKind, settingsSchemas, type Item, type Settings } from '@shared/studies'
import { holdsModel, defaultExportItem } from '@shared/studies/export/items'
import { exportFormats, type Exported, type ExportFormat, type ExportOption } from '@shared/studies/export/schema'
import { formatPercent } from '@shared/units'
import { replaceFile, type OutputFile } from '../../export/output-file'
import type { Study } from '../study'
import type { StudyContext } from '../study-context'

/** Reads a model file into an item of the project, unless the study is transient or a preview. */
async function importModel(context: StudyContext, path: string): Promise<Item<'model'>> {
  const draft = await context.task('readModelFile', path)
  return context.save('model', settingsSchemas.model.parse({ spec: draft.result.spec }), draft)
}

function defaultItem(context: StudyContext, format: ExportFormat): number {
  const header = defaultExportItem(context.headers())
  if (!header || (format !== 'csv' && !holdsModel(header)))
    throw new Refusal(`The project has no ${format === 'csv' ? 'table' : 'model'} to export; analyse a log first.`)
  return header.id
}

async function chosenItem(context: StudyContext, { format, itemId }: Settings<'export'>): Promise<Item> {
  const item = await context.anyItem(itemId ?? defaultItem(context, format))
  if (format === 'csv' || item.kind === 'model') return item
  if (isKind(item, 'server')) {
    const result = await context.memoizedTask('serverAsModel', { server: item.result.learned, name: item.name })
    return { ...item, kind: 'model', settings: settingsSchemas.model.parse({ spec: result.spec }), result }
  }
  if (!isKind(item, 'comparison'))
    throw new Refusal(`"${item.name}" is not a model; choose a model or an analysis, or export its tables as CSV.`)
  const best = item.result.models.find(({ name }) => name === item.result.recommended)
  if (!best?.itemId) throw new Refusal(`"${item.name}" recommends no saved model; choose a model yourself.`)
  if (!context.has(best.itemId))
    throw new Refusal(
      `The model that "${item.name}" recommends, ${best.name}, has been deleted; choose another model, or run the analysis again.`,
    )
  return context.item(best.itemId, 'model')
}

/** Warns if the model's latest analysis found that it does not match replay at every utilisation. */
async function replayWarnings(context: StudyContext, { id }: Item): Promise<string[]> {
  const header = context.headers().findLast(({ kind, inputs }) => kind === 'comparison' && inputs.includes(id))
  if (!header) return []
  const { models, practicalUpTo } = (await context.item(header.id, 'comparison')).result
  const checked = models.find(({ itemId }) => itemId === id)
  if (!checked || checked.trustedUpTo === practicalUpTo) return []
  const range =
    checked.trustedUpTo === null ? 'even at low utilisation' : `above ${formatPercent(checked.trustedUpTo)} utilisation`
  return [`This model differs from replay ${range}; see "${header.name}".`]
}

const optionNames: Record<ExportOption, string> = {
  rate: 'rate',
  meanService: 'mean service time',
  seed: 'seed',
  requests: 'number of requests',
  duration: 'duration',
  step: 'step',
  table: 'table number',
}

function checkSettings({ format, options, path, modelFile, itemId }: Settings<'export'>): void {
  const { label, options: known } = exportFormats[format]
  const unknown = (Object.keys(options) as ExportOption[]).find(
    (name) => options[name] !== undefined && !known.includes(name),
  )
  if (unknown)
    throw new Refusal(`The ${label} export takes no ${optionNames[unknown]}; leave that out or choose another format.`)
  if (modelFile === undefined) return
  if (itemId !== undefined) throw new Refusal('Both a model file and an item were named; choose one.')
  if (path !== undefined && existsSync(path) && existsSync(modelFile) && realpathSync(path) === realpathSync(modelFile))
    throw new Refusal(`"${path}" is the model file being read; choose another name.`)
}

export const exportStudy: Study<'export'> = {
  title: 'Export',
  transient: true,
  async run(context, settings) {
    checkSettings(settings)
    const { format, options, path, modelFile, force } = settings
    const item = modelFile === undefined ? await chosenItem(context, settings) : await importModel(context, modelFile)
    const names = context.keptNames(item)
    const write = (file?: OutputFile): Promise<Exported> =>
      context.task('writeExport', { format, item, names, options, file: file && { ...file, force } }, context.report)
    const isServer = context.headers().some(({ id, kind }) => id === item.id && kind === 'server')
    const warnings =
      format === 'csv'
        ? []
        : isServer && isKind(item, 'model')
          ? item.result.warnings
          : await replayWarnings(context, item)
    const result = await (path === undefined ? write() : replaceFile(resolve(path), write, context.signal))
    return { name: item.name, result: { ...result, warnings: [...warnings, ...result.warnings] } }
  },
}

export const modelImportStudy: Study<'modelImport'> = {
  title: 'Import a model',
  run: (context, { path }) => importModel(context, path),
}
