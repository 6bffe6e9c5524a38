/** What a running study may use. It records which items the study read, and saves with that provenance. */
import type { EndpointNames, ResultNames } from '@shared/endpoint-names'
import { settingsToKeep, type ImportSettings } from '@shared/import-settings'
import { keptNamesIn } from '@shared/item-endpoints'
import { progressWithin, type OnProgress } from '@shared/progress'
import { Cancelled, Refusal } from '@shared/refusal'
import { isKind, labelOf, type Item, type ItemHeader, type Kind, type ResultOf, type Settings } from '@shared/studies'
import type { TraceSummary } from '@shared/trace'
import { version } from '@shared/version'
import type { WorkloadInfo, WorkloadSelection } from '@shared/workload'
import type { Pool, TraceAccess } from '../jobs/pool'
import type { ColumnsRef, TraceKey, TraceRef, WorkloadRef } from '../jobs/references'
import type { TaskInput, TaskName, TaskOutput } from '../jobs/tasks'
import type { Store } from '../store/store'
import type { Draft } from './draft'
import { namesAsRead, type LogNames } from './log-names'
import type { Memo } from './memoize'
import { readItem } from './read-item'
import type { TraceRegistry } from './trace-registry'

export interface StudyEnvironment {
  pool: Pool
  store: Store
  traces: TraceRegistry
  memo: Memo
  logNames: LogNames
  /** The `ProjectState.opening` of the project that the study was started in. */
  opening: number
  signal: AbortSignal
  /** Whether to save what is made. */
  keep: boolean
  /** Logs that came with the request. */
  source?: ImportSettings
  report: OnProgress
  saved(): void
  partial(item: Item): void
}

export interface TraceHandle {
  /** Goes where a task takes a `NamedTrace`. */
  ref: TraceRef
  summary: TraceSummary
}

export interface WorkloadHandle {
  /** Goes where a task takes a `Workload`. */
  ref: WorkloadRef
  /** Goes where a task takes a `WorkloadWithColumns`. */
  withColumns: ColumnsRef
  info: WorkloadInfo
  /** Of the whole trace. */
  summary: TraceSummary
}

/** The share of a job's progress bar that importing its files takes. */
const importShare = 0.15

function refuseNonFinite(key: string, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) throw new Error(`"${key}" came out as no finite number`)
  return value
}

function gone(kind: Kind): Refusal {
  const remedy = kind === 'trace' ? 'import the log again' : 'analyse the trace again to make a new one'
  return new Refusal(
    `The ${labelOf(kind).toLowerCase()} that this needs is no longer in the project; choose another, or ${remedy}.`,
  )
}

export class StudyContext {
  /** Reports the study's own progress, from 0 to 1. */
  readonly report: OnProgress
  readonly signal: AbortSignal
  /** How many tasks can run side by side. */
  readonly processes: number
  /** The endpoint names of the trace that the study used last. Never put them in a result. */
  logNames: ResultNames | null = null
  /** True once the user has cancelled the job, as against its project or its trace going away. */
  cancelledByUser = false
  private lastPartial?: Item
  private readonly inputs = new Set<number>()
  private readonly acquired: TraceKey[] = []
  private imported?: Promise<TraceHandle>
  private importSaved?: Promise<void>
  private importedId?: number

  constructor(private readonly environment: StudyEnvironment) {
    this.signal = environment.signal
    this.processes = environment.pool.size
    this.report = environment.source ? progressWithin(environment.report, importShare, 1) : environment.report
  }

  /** False for a study whose result is only shown. */
  get keeps(): boolean {
    return this.environment.keep
  }

  /** Starts engines ahead of the `tasks` that the study will run side by side. */
  warmUp(tasks: number): void {
    if (!this.signal.aborted) this.environment.pool.warmUp(tasks)
  }

  /** Runs a task in an engine process. Tasks started together run side by side. */
  task<Name extends TaskName>(name: Name, input: TaskInput<Name>, report?: OnProgress): Promise<TaskOutput<Name>> {
    const { pool, store } = this.environment
    const access: TraceAccess = ({ operation, args }) => store.call(operation, ...args)
    return pool.run(name, input, this.signal, report, access)
  }

  /** As `task`, but gives the result of a recent run with the same input if there is one. Do not change the result. */
  memoizedTask<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    report?: OnProgress,
  ): Promise<TaskOutput<Name>> {
    return this.environment.memo.get([name, input], () => this.task(name, input, report))
  }

  /** The recent results, for a study that keeps more in them than those of single tasks. */
  get memo(): Memo {
    return this.environment.memo
  }

  headers(): ItemHeader[] {
    return this.environment.store.state.items
  }

  /** The endpoint names that may be written to a file with an item of the project. */
  keptNames(item: Item): EndpointNames {
    return keptNamesIn(this.environment.store.state, item)
  }

  async namesOfTrace(id: number): Promise<ResultNames> {
    return this.environment.logNames.ofTrace(await this.item(id, 'trace'))
  }

  has(id: number): boolean {
    return this.headers().some((header) => header.id === id)
  }

  async anyItem(id: number): Promise<Item> {
    // Noted before it is read, so that deleting it meanwhile finds this study.
    this.inputs.add(id)
    return readItem(this.environment.store, id, this.environment.opening)
  }

  async item<K extends Kind>(id: number, kind: K): Promise<Item<K>> {
    if (!this.has(id)) throw gone(kind)
    const item = await this.anyItem(id)
    if (isKind(item, kind)) return item
    throw new Refusal(`Item number ${id} is not a ${kind}; choose one that is.`)
  }

  /** The newest item of a kind that was made from the item `from` and passes the test. Only it counts as an input. */
  async findItem<K extends Kind>(
    kind: K,
    from: number,
    passes: (item: Item<K>) => boolean,
  ): Promise<Item<K> | undefined> {
    const { store, opening } = this.environment
    for (const { id } of this.headers()
      .filter((each) => each.kind === kind && each.inputs.includes(from))
      .reverse()) {
      // An item that cannot be read, or was deleted meanwhile, is only one fewer to choose from.
      const item = await readItem(store, id, opening).catch(() => null)
      if (!item || !isKind(item, kind) || !passes(item)) continue
      this.inputs.add(id)
      return item
    }
    return undefined
  }

  /** The project's trace of that number, or else the logs that came with the request. */
  async trace(id?: number): Promise<TraceHandle> {
    const { traces, logNames, source, report } = this.environment
    if (id === undefined) {
      if (!source) throw new Refusal('No trace was chosen; import a log first.')
      return (this.imported ??= this.importTrace(source, progressWithin(report, 0, importShare)))
    }
    const item = await this.item(id, 'trace')
    this.logNames = logNames.ofTrace(item)
    const key = this.hold(() => traces.acquire(id))
    return { ref: { refersTo: 'trace', key, name: item.name }, summary: item.result }
  }

  /** Reads logs into a trace that is not saved. It lasts until the study ends, unless `traceDraft` is used to save it. */
  async importTrace(settings: ImportSettings, report: OnProgress): Promise<TraceHandle> {
    const { store, traces } = this.environment
    const key = this.hold(() => traces.acquireNew())
    const importing = this.task('importTrace', { key, settings }, report)
    store.warmUp()
    const { name, summary, names } = await importing
    this.logNames = namesAsRead(names, settings)
    return { ref: { refersTo: 'trace', key, name }, summary }
  }

  /** Logs that came with the request are saved as a trace here, once they have given a usable workload. */
  async workload({ traceId, ...selection }: WorkloadSelection): Promise<WorkloadHandle> {
    const trace = await this.trace(traceId)
    const ref: WorkloadRef = { refersTo: 'workload', trace: trace.ref, selection }
    const info = await this.memoizedTask('describeWorkload', ref)
    const { source } = this.environment
    if (source && traceId === undefined) {
      await (this.importSaved ??= this.save('trace', source, traceDraft(trace, source)).then(({ id }) => {
        this.importedId = id
      }))
    }
    return { ref, withColumns: { ...ref, refersTo: 'columns' }, info, summary: trace.summary }
  }

  /** Saves an item made from all that the study has read so far, or from `inputs`. Later items depend on it. */
  async save<K extends Kind>(
    kind: K,
    settings: Settings<K>,
    draft: Draft<K>,
    inputs = [...this.inputs],
  ): Promise<Item<K>> {
    const { store, traces, logNames, opening, keep } = this.environment
    if (this.signal.aborted) throw new Cancelled()
    const item = { ...this.itemOf(kind, settings, draft), inputs }
    if (!keep) return item
    const names = draft.traceKey === undefined ? null : this.logNames
    item.id = await store.change('add', opening, item, draft.traceKey, names?.kept?.slice())
    if (draft.traceKey !== undefined) {
      if (store.state.opening === opening) traces.saved(draft.traceKey, item.id)
      if (names?.endpointNames) logNames.keepForTrace(item, names.endpointNames)
    }
    this.inputs.add(item.id)
    this.environment.saved()
    return item
  }

  /** The items read or saved so far. */
  inputsSoFar(): number[] {
    return [...this.inputs]
  }

  /** Shows a result that is not complete yet. */
  showPartial<K extends Kind>(kind: K, settings: Settings<K>, draft: Draft<K>): void {
    if (this.signal.aborted) return
    this.lastPartial = { ...this.itemOf(kind, settings, draft), inputs: this.inputsSoFar() }
    this.environment.partial(this.lastPartial)
  }

  /** If the user has cancelled, saves what `finish` makes of the last partial result, and gives that item's number. */
  async savePartial<K extends Kind>(
    kind: K,
    finish: (partial: ResultOf<K>) => ResultOf<K> | null,
  ): Promise<number | undefined> {
    const { store, opening, keep } = this.environment
    const partial = this.lastPartial
    if (!keep || !this.cancelledByUser || !partial || !isKind(partial, kind)) return undefined
    const result = finish(partial.result)
    if (!result || !partial.inputs.every((id) => this.has(id))) return undefined
    const id = await store.change('add', opening, { ...partial, result }, undefined, undefined)
    this.environment.saved()
    return id
  }

  /** Takes a trace's key for the rest of the job. The job's signal is aborted when it ends, however it ends. */
  private hold(acquire: () => TraceKey): TraceKey {
    if (this.signal.aborted) throw new Cancelled()
    const { traces } = this.environment
    // Released after the other listeners have run, so that the job's engines are stopped first.
    const releaseAll = (): void => queueMicrotask(() => this.acquired.forEach((key) => traces.release(key)))
    if (this.acquired.length === 0) this.signal.addEventListener('abort', releaseAll, { once: true })
    const key = acquire()
    this.acquired.push(key)
    return key
  }

  private itemOf<K extends Kind>(kind: K, given: Settings<K>, { name, result, settings = given }: Draft<K>): Item<K> {
    JSON.stringify(result, refuseNonFinite)
    const { workload } = settings as { workload?: WorkloadSelection }
    const resolved =
      workload && this.importedId ? { ...settings, workload: { ...workload, traceId: this.importedId } } : settings
    return { id: 0, kind, name, createdAt: new Date().toISOString(), version, inputs: [], settings: resolved, result }
  }
}

export function traceDraft({ ref, summary }: TraceHandle, settings: ImportSettings): Draft<'trace'> {
  return { name: ref.name, result: summary, traceKey: ref.key, settings: settingsToKeep(settings) }
}
