/** The input of a command that takes either logs or a project. */
import type { Command } from 'commander'
import type { ProjectState } from '@shared/api'
import type { KnownServer } from '@shared/learned-server'
import { Refusal } from '@shared/refusal'
import { isKind, type Item, type ItemHeader, type Kind, type StudyRequest } from '@shared/studies'
import type { WorkloadSelection } from '@shared/workload'
import type { Workbench } from '../../workbench/workbench'
import { itemNumber } from './item-option'
import { knownServer, type LimitOptions } from './known-server'
import { addOutputOptions } from './options'
import { printItem } from './output'
import { addPdfOptions, writePdf, type PdfOptions } from './pdf-option'
import { withWorkbench, type OutputOptions } from './session'
import {
  addWorkloadOptions,
  importSettings,
  windowSettings,
  workloadSelection,
  type WorkloadOptions,
} from './trace-options'

export interface InputOptions extends WorkloadOptions, OutputOptions, PdfOptions, LimitOptions {
  item?: string
}

export function addInputOptions(command: Command, item: string): Command {
  addWorkloadOptions(command).option('--item <number or name>', `of a project: ${item}`)
  command.registeredArguments[0].description = 'logs, or one .caudal project, which then keeps the result'
  return addPdfOptions(addOutputOptions(command))
}

export interface Input {
  workbench: Workbench
  /** The project's items; null when the input is logs. */
  items: ItemHeader[] | null
}

/** The item that --item names, or else the latest of the first of `kinds` that the project has. */
export function chosenItem(items: ItemHeader[], { item }: InputOptions, kinds: Kind[]): ItemHeader {
  const id = item === undefined ? undefined : itemNumber(items, item)
  const [header] = kinds.flatMap(
    (kind) => items.findLast((each) => each.kind === kind && (id ?? each.id) === each.id) ?? [],
  )
  if (header) return header
  throw new Refusal(
    id === undefined
      ? 'The project holds no trace; give the logs themselves, and the project with --project.'
      : `Item ${id} is not a trace, a model or an analysis; choose one that "caudal project list" shows as such.`,
  )
}

/** Whether --service, --window or --node was given, so that a saved item's workload cannot be used as it is. */
export const namesWorkload = ({ service, window, node }: InputOptions): boolean =>
  (service ?? window ?? node) !== undefined

/** The project's latest server that was learned from this trace and node. */
export async function latestServer(
  { workbench, items }: Input,
  { traceId, node }: Partial<WorkloadSelection>,
): Promise<Item<'server'> | undefined> {
  for (const { id, kind } of items?.toReversed() ?? []) {
    const item = kind === 'server' ? await workbench.item(id) : undefined
    if (!item || !isKind(item, 'server')) continue
    if (item.settings.workload.traceId === traceId && item.settings.workload.node === node) return item
  }
  return undefined
}

/**
 * The workload that the options describe. In a project, what they leave open is as in the chosen analysis, model or
 * server, and what is known of the server is as in the trace's latest saved one.
 */
export async function selectionFor(input: Input, options: InputOptions): Promise<Partial<WorkloadSelection>> {
  const { workbench, items } = input
  const { kind, cores, testUsers } = options
  const known = (before?: KnownServer): KnownServer | undefined => knownServer({ kind, cores, testUsers }, before)
  const asked = workloadSelection(options, 'auto')
  if (!items) return { ...asked, server: known() }
  const item = await workbench.item(chosenItem(items, options, ['comparison', 'trace', 'model', 'server']).id)
  let selection: Partial<WorkloadSelection> = { ...asked, traceId: item.id }
  if (isKind(item, 'comparison') || isKind(item, 'model') || isKind(item, 'server')) {
    const saved = item.settings.workload
    if (!items.some(({ id }) => id === saved.traceId))
      throw new Refusal(`The project does not hold the trace of "${item.name}"; give the logs themselves.`)
    const { service = saved.service, window = saved.window, node = saved.node, seed = saved.seed } = options
    selection = { ...saved, service, ...windowSettings(window), node, seed }
  }
  const latest = item.kind === 'server' ? undefined : await latestServer(input, selection)
  return { ...selection, server: known((latest?.settings.workload ?? selection).server) }
}

function refuseImportOptions(options: InputOptions): void {
  const settings = importSettings([], { ...options, service: undefined, endpointNames: undefined, seed: undefined })
  if (Object.entries(settings).some(([name, value]) => name !== 'files' && value !== undefined))
    throw new Refusal(
      'Options for reading logs were given, but the input is not a log; leave them out, or give the logs.',
    )
}

export const isProjectInput = (files: string[]): boolean => files.length === 1 && /\.caudal$/i.test(files[0])

/** For a command whose input is that project. */
export function refuseLogOptions(options: InputOptions, { keptNames }: ProjectState): void {
  if (options.project !== undefined)
    throw new Refusal('The input is a project already, and the result is saved there; leave out --project.')
  refuseImportOptions(options)
  if (options.endpointNames && Object.keys(keptNames).length === 0)
    throw new Refusal('The project keeps no endpoint names; give the logs themselves with --endpoint-names.')
}

/** Runs one study, prints it, and keeps it if there is a project or a report to keep it for. */
export async function runOnInput<K extends Kind>(
  files: string[],
  options: InputOptions,
  kind: K,
  settingsFor: (input: Input) => StudyRequest<K>['settings'] | Promise<StudyRequest<K>['settings']>,
  afterwards?: (item: Item<K>) => void,
): Promise<void> {
  const isProject = isProjectInput(files)
  if (!isProject && options.item !== undefined)
    throw new Refusal('--item chooses within a project, and the input is not one; give a .caudal file or leave it out.')
  if (files.length === 0) refuseImportOptions(options)
  const project = isProject ? files[0] : options.project
  const work = async (workbench: Workbench): Promise<void> => {
    const state = await workbench.project()
    const { items, readOnly } = state
    if (isProject) refuseLogOptions(options, state)
    const settings = await settingsFor({ workbench, items: isProject ? items : null })
    const source =
      isProject || files.length === 0
        ? undefined
        : importSettings(files, kind === 'cluster' ? { ...options, nodes: true } : options)
    const save = (project ?? options.pdf) !== undefined && !(isProject && readOnly)
    const item = await workbench.run({ kind, settings, source, save })
    printItem(item, options, workbench.logNamesOf(item))
    await writePdf(workbench, options)
    afterwards?.(item)
  }
  await withWorkbench({ ...options, project }, work, isProject ? 'write' : 'create')
}
