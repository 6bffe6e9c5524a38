/** What a running study may use. It records which items the study read, and saves with that provenance. */
import { settingsToKeep, type ImportSettings } from '@shared/import-settings'
import { progressWithin, type OnProgress } from '@shared/progress'
import { Cancelled, Refusal } from '@shared/refusal'
import { isKind, type Item, type ItemHeader, type Kind, type ResultOf, type Settings } from '@shared/studies'
import type { TraceColumns } from '@shared/trace'
import { version } from '@shared/version'
import { rowsAround } from '@shared/windows'
import type { Workload, WorkloadSelection } from '@shared/workload'
import type { NamedTrace } from '../engine/workload/workload'
import type { Pool } from '../jobs/pool'
import type { TaskInput, TaskName, TaskOutput } from '../jobs/tasks'
import type { Project } from '../store/project'

export interface Draft<K extends Kind> {
  name: string
  result: ResultOf<K>
  /** The settings to keep, when they are not those that came in. */
  settings?: Settings<K>
  columns?: TraceColumns
}

export interface Study<K extends Kind> {
  /** The job's title, such as "Fit a model". */
  title: string
  /** True for a study that writes a file or feeds a screen, and is never kept in the project. */
  transient?: boolean
  /** Gives what to save, or an item that it has saved itself, which may be of another kind. */
  run(context: StudyContext, settings: Settings<K>): Promise<Draft<K> | Item>
}

export interface StudyEnvironment {
  pool: Pool
  project: Project
  signal: AbortSignal
  /** Whether to keep what is made. */
  keep: boolean
  source?: ImportSettings
  report: OnProgress
  saved(): void
  partial(item: Item): void
}

/** The share of a job's progress bar that importing its files takes. */
const importShare = 0.15

function refuseNonFinite(key: string, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) throw new Error(`"${key}" came out as no finite number`)
  return value
}

export class StudyContext {
  /** Reports the study's own progress, from 0 to 1. */
  readonly report: OnProgress
  readonly signal: AbortSignal
  /** How many tasks can run side by side. */
  readonly processes: number
  private readonly inputs = new Set<number>()
  private imported?: Promise<NamedTrace>
  private importedId?: number

  constructor(private readonly around: StudyEnvironment) {
    this.signal = around.signal
    this.processes = around.pool.size
    this.report = around.source ? progressWithin(around.report, importShare, 1) : around.report
  }

  /** False for a study whose result is only shown. */
  get keeps(): boolean {
    return this.around.keep
  }

  /** Runs a task in an engine process. Tasks started together run side by side. */
  task<Name extends TaskName>(name: Name, input: TaskInput<Name>, report?: OnProgress): Promise<TaskOutput<Name>> {
    return this.around.pool.run(name, input, this.signal, report)
  }

  headers(): ItemHeader[] {
    return this.around.project.headers()
  }

  anyItem(id: number): Item {
    const item = this.around.project.item(id)
    this.inputs.add(id)
    return item
  }

  item<K extends Kind>(id: number, kind: K): Item<K> {
    const item = this.anyItem(id)
    if (isKind(item, kind)) return item
    throw new Refusal(`Item number ${id} is not a ${kind}; choose one that is.`)
  }

  /** The project's trace of that number, read only round `window`, or else the files that came with the request. */
  async trace(id?: number, window: WorkloadSelection['window'] = 'all'): Promise<NamedTrace> {
    const { project, source, report } = this.around
    if (id !== undefined) {
      const { name, result } = this.item(id, 'trace')
      return { name, summary: result, columns: project.columns(id, rowsAround(result, window)) }
    }
    if (!source) throw new Refusal('No trace was chosen; import a log first.')
    return (this.imported ??= this.task('importTrace', source, progressWithin(report, 0, importShare)))
  }

  /** Files that came with the request are saved as a trace here, once they have given a usable workload. */
  async workload(selection: WorkloadSelection): Promise<Workload> {
    const trace = await this.trace(selection.traceId, selection.window)
    const workload = await this.task('prepareWorkload', { trace, selection })
    const { source } = this.around
    if (source && selection.traceId === undefined && this.importedId === undefined) {
      this.importedId = this.save('trace', source, traceDraft(trace, source)).id
    }
    return workload
  }

  /** Lets go of the imported trace's columns, in a long study that has taken its one workload. */
  forgetTrace(): void {
    this.imported = undefined
  }

  /** Saves an item made from all that the study has read so far, or from `inputs`. Later items depend on it. */
  save<K extends Kind>(kind: K, settings: Settings<K>, draft: Draft<K>, inputs = [...this.inputs]): Item<K> {
    if (this.signal.aborted) throw new Cancelled()
    const item = { ...this.itemOf(kind, settings, draft), inputs }
    if (!this.around.keep) return item
    item.id = this.around.project.add(item, draft.columns)
    this.inputs.add(item.id)
    this.around.saved()
    return item
  }

  /** The items read or saved so far. */
  inputsSoFar(): number[] {
    return [...this.inputs]
  }

  /** Shows a result that is not complete yet. */
  showPartial<K extends Kind>(kind: K, settings: Settings<K>, draft: Draft<K>): void {
    this.around.partial(this.itemOf(kind, settings, draft))
  }

  private itemOf<K extends Kind>(kind: K, given: Settings<K>, { name, result, settings = given }: Draft<K>): Item<K> {
    JSON.stringify(result, refuseNonFinite)
    const { workload } = settings as { workload?: WorkloadSelection }
    const resolved =
      workload && this.importedId ? { ...settings, workload: { ...workload, traceId: this.importedId } } : settings
    return { id: 0, kind, name, createdAt: new Date().toISOString(), version, inputs: [], settings: resolved, result }
  }
}

export function traceDraft({ name, summary, columns }: NamedTrace, settings: ImportSettings): Draft<'trace'> {
  return {
    name,
    result: summary,
    columns,
    settings: settingsToKeep(settings),
  }
}
