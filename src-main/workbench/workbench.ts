/** The API's implementation. It owns the project and the jobs, and knows no host. */
import { join, resolve } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import type { Api, ApiEvent, Job, ProjectState, RecentProject, ThemeChoice } from '@shared/api'
import type { ResultNames } from '@shared/endpoint-names'
import type { LostFile } from '@shared/lost-file'
import { dependantsOf } from '@shared/provenance'
import { parseOrRefuse, Refusal } from '@shared/refusal'
import type { TraceSelection } from '@shared/selection'
import { requestSchema, settingsSchemas, type Item, type Kind, type Settings, type StudyRequest } from '@shared/studies'
import { makeScratch, removeScratch } from '../files/scratch'
import type { Pool } from '../jobs/pool'
import type { Home } from '../store/home'
import { projectRefusal } from '../store/project-refusal'
import { Store } from '../store/store'
import { withWindowInSeconds } from './clock-window'
import { findPath, listFolder } from './folders'
import { JobList, type JobHandle } from './job-list'
import { LogNames } from './log-names'
import { Memo } from './memoize'
import { readItem } from './read-item'
import { shareModels } from './share-models'
import { studies } from './studies'
import { StudyContext } from './study-context'
import { TraceRegistry } from './trace-registry'

/** Milliseconds between looks at the open project's file, in a window. Each save looks too. */
const fileCheckInterval = 2000

export class Workbench implements Api {
  readonly listFolder = listFolder
  readonly findPath = findPath
  private readonly listeners = new Set<(event: ApiEvent) => void>()
  private readonly jobList = new JobList((job) => this.emit({ type: 'job', job }))
  /** The studies that are running, by the number of their job. */
  private readonly running = new Map<number, StudyContext>()
  private readonly memo = new Memo()
  private readonly logNames: LogNames
  private readonly store: Store
  private readonly traces: TraceRegistry
  private announcedLoss?: LostFile
  private readonly fileChecks?: NodeJS.Timeout

  /** Without a `home`, as on the command line, there are no preferences and untitled work is temporary. */
  constructor(
    private readonly pool: Pool,
    private readonly home?: Home,
  ) {
    this.store = new Store(home?.untitledFolder, () => {
      this.jobList.cancelAll()
      this.traces.removed('all')
    })
    this.logNames = new LogNames(this.store)
    this.traces = new TraceRegistry(this.store, (key) => {
      this.memo.forget(key)
      pool.forget(key)
    })
    if (home) this.fileChecks = setInterval(() => this.checkFile().catch(() => {}), fileCheckInterval).unref()
  }

  /** Returns the function that ends the subscription. */
  subscribe(listener: (event: ApiEvent) => void): () => void {
    this.listeners.add(listener)
    return () => this.listeners.delete(listener)
  }

  async project(): Promise<ProjectState> {
    return structuredClone(this.store.state)
  }

  /** Looks whether the project still has its file, and announces it if not. Not part of the API. */
  async checkFile(): Promise<LostFile | undefined> {
    const { path, items } = this.store.state
    if (path === null && items.length === 0) return this.store.state.lostFile
    const lostFile = await this.store.call('check')
    if (isDeepStrictEqual(lostFile, this.announcedLoss)) return lostFile
    await this.store.change('state')
    return this.announceProject().lostFile
  }

  /** Commands that only read pass `hold` as false, so that several can run at once. */
  async openProject(path: string, create: boolean, hold = true): Promise<ProjectState> {
    await this.store.change('open', resolve(path), create, hold)
    return this.announceOpened()
  }

  async newProject(path: string): Promise<ProjectState> {
    await this.store.change('create', path)
    return this.announceOpened()
  }

  async closeProject(): Promise<ProjectState> {
    await this.store.change('leave', false)
    return this.announceProject()
  }

  async discardUntitled(): Promise<ProjectState> {
    await this.store.change('leave', true)
    return this.announceProject()
  }

  async saveProjectAs(path: string): Promise<ProjectState> {
    await this.store.change('saveAs', resolve(path)).catch(async (error: unknown) => {
      await this.checkFile()
      throw error
    })
    return this.announceOpened()
  }

  shareModels(path: string): Promise<number> {
    return shareModels(this.store, path)
  }

  async recentProjects(): Promise<RecentProject[]> {
    if (!this.home) return []
    return [...(await this.store.call('listUntitled')), ...this.home.recent(this.store.state.path)]
  }

  async forgetProject(given: string): Promise<void> {
    const path = resolve(given)
    if (this.home?.isUntitled(path)) await this.store.call('removeUntitled', path)
    else this.home?.forget(path)
  }

  item(id: number): Promise<Item> {
    return readItem(this.store, id)
  }

  async endpointNames(traceId: number): Promise<string[] | null> {
    return this.logNames.ofTrace(await this.traceItem(traceId)).endpointNames?.slice() ?? null
  }

  async keepEndpointNames(traceId: number, keep: boolean): Promise<void> {
    const { opening } = this.store.state
    await this.logNames.setKept(await this.traceItem(traceId), opening, keep)
    this.announceProject()
  }

  /** The endpoint names of the log behind an item, saved or not. Not part of the API. */
  logNamesOf(item: Item): ResultNames {
    return this.logNames.ofResult(item)
  }

  async select(selection: TraceSelection): Promise<TraceSelection[]> {
    await this.store.change('select', this.store.state.opening, selection)
    return structuredClone(this.store.state.selections)
  }

  async renameItem(id: number, name: string): Promise<void> {
    const checked = parseOrRefuse(requestSchema.shape.name.unwrap(), name, 'The name')
    await this.store.change('rename', this.store.state.opening, id, checked)
    this.announceProject()
  }

  async duplicateItem(id: number): Promise<number> {
    const copy = await this.store.change('duplicate', this.store.state.opening, id)
    this.announceProject()
    return copy
  }

  async deleteItems(ids: number[]): Promise<void> {
    const { opening, items } = this.store.state
    const late = await this.cancelStudiesOf(ids)
    await this.store.change('delete', opening, [...ids, ...late])
    this.traces.removed(ids)
    this.logNames.forget(
      items.filter(({ id }) => ids.includes(id)),
      this.store.state.items,
    )
    this.announceProject()
  }

  async start(request: StudyRequest): Promise<number> {
    const { title, save, work } = this.prepare(request)
    return this.jobList.start(title, save, work)
  }

  finished(jobId: number): Promise<Item> {
    return this.jobList.finished(jobId)
  }

  /** Starts a study and waits for it. */
  async run<K extends Kind>(request: StudyRequest<K>): Promise<Item<K>> {
    return (await this.finished(await this.start(request))) as Item<K>
  }

  async cancel(jobId: number): Promise<void> {
    const context = this.running.get(jobId)
    if (context) context.cancelledByUser = true
    this.jobList.cancel(jobId)
  }

  async jobs(): Promise<Job[]> {
    return this.jobList.all()
  }

  /** True while a job runs that is more than a preview. */
  isBusy(): boolean {
    return this.jobList.all().some(({ state, save }) => state === 'running' && save)
  }

  /** True while closing would lose work: the project's file is lost, and no untitled project could be written. */
  holdsWorkWithoutFile(): boolean {
    return this.store.state.lostFile?.kept === false
  }

  async startSample(): Promise<number> {
    return this.jobList.start('Analyse the sample', true, async (handle) => {
      const folder = makeScratch()
      try {
        const path = join(folder, 'sample.log')
        await this.pool.run('writeSample', { path }, handle.signal)
        return await this.prepare({ kind: 'comparison', settings: {}, source: { files: [path] } }).work(handle)
      } finally {
        removeScratch(folder)
      }
    })
  }

  async theme(): Promise<ThemeChoice> {
    return this.home?.preferences().theme ?? 'system'
  }

  async setTheme(theme: ThemeChoice): Promise<void> {
    this.home?.update({ theme })
    this.emit({ type: 'theme', choice: theme })
  }

  /** When this returns, the project file is closed and the engines have been told to end. */
  close(): void {
    clearInterval(this.fileChecks)
    this.jobList.cancelAll()
    this.pool.close()
    this.store.close()
  }

  private async traceItem(id: number): Promise<Item> {
    const item = await this.item(id)
    if (item.kind !== 'trace') throw new Refusal(`Item number ${id} is not a trace; choose one that is.`)
    return item
  }

  private prepare<K extends Kind>(
    request: StudyRequest<K>,
  ): { title: string; save: boolean; work: (handle: JobHandle) => Promise<Item> } {
    const { name, source, save } = parseOrRefuse(requestSchema, request, 'The request')
    const given = parseOrRefuse(settingsSchemas[request.kind], request.settings, 'A setting') as Settings<K>
    const study = studies[request.kind]
    const keep = save && !study.transient
    const { pool, store, traces, memo, logNames } = this
    const { opening, readOnly, path } = store.state
    if (keep && readOnly) throw projectRefusal(path ?? 'Untitled', 'readOnly')
    if (keep) store.warmUp()
    const work = async ({ id, signal, report, kept }: JobHandle): Promise<Item> => {
      const context = new StudyContext({
        pool,
        store,
        traces,
        memo,
        logNames,
        opening,
        keep,
        signal,
        source,
        report,
        saved: () => this.announceProject(),
        partial: (item) => this.emit({ type: 'partial', jobId: id, item }),
      })
      this.running.set(id, context)
      signal.addEventListener('abort', () => this.running.delete(id))
      const settings = await withWindowInSeconds(context, given)
      const draft = await study.run(context, settings).catch(async (error: unknown) => {
        if (study.whenCancelled) kept(await context.savePartial(request.kind, study.whenCancelled))
        throw error
      })
      const item =
        'id' in draft ? draft : await context.save(request.kind, settings, { ...draft, name: name ?? draft.name })
      if (context.logNames) logNames.keepForResult(item, context.logNames)
      return item
    }
    return { title: study.title, save, work }
  }

  /**
   * Before a trace is deleted, cancels the jobs that use it or what goes with it. Returns the items that they were
   * saving at that moment, which the user has not seen.
   */
  private async cancelStudiesOf(ids: number[]): Promise<number[]> {
    const { items } = this.store.state
    if (!items.some(({ id, kind }) => kind === 'trace' && ids.includes(id))) return []
    for (const [jobId, context] of this.running)
      if (context.inputsSoFar().some((id) => ids.includes(id))) this.jobList.cancel(jobId)
    const now = await this.store.call('state')
    const newest = items[items.length - 1].id
    return ids.flatMap((id) => dependantsOf(now.items, id)).flatMap(({ id }) => (id > newest ? [id] : []))
  }

  /** Also puts the project's file first among the recent ones. */
  private announceOpened(): ProjectState {
    const { path } = this.store.state
    if (path) this.home?.remember(path)
    return this.announceProject()
  }

  private announceProject(): ProjectState {
    const project = structuredClone(this.store.state)
    this.announcedLoss = project.lostFile
    this.emit({ type: 'project', project })
    return project
  }

  private emit(event: ApiEvent): void {
    for (const listener of this.listeners) listener(event)
  }
}
