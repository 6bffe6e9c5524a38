/** The jobs of a workbench: their state, their progress and their cancellation. */
import type { Job } from '@shared/api'
import type { OnProgress } from '@shared/progress'
import { Refusal, sentenceFor } from '@shared/refusal'
import type { Item } from '@shared/studies'

export interface JobHandle {
  id: number
  signal: AbortSignal
  report: OnProgress
  /** Names the item that the job saved although it was cancelled. */
  kept(itemId: number | undefined): void
}

interface Entry {
  job: Job
  controller: AbortController
  outcome: Promise<Item>
}

/** Finished jobs are kept so that a caller can still collect them, but only this many. */
const maxFinished = 50

export class JobList {
  private readonly entries = new Map<number, Entry>()
  private lastId = 0

  constructor(private readonly changed: (job: Job) => void) {}

  start(title: string, save: boolean, work: (handle: JobHandle) => Promise<Item>): number {
    const job: Job = { id: ++this.lastId, title, save, state: 'running', stage: 'Starting', fraction: 0 }
    const controller = new AbortController()
    const update = (change: Partial<Job>): void => {
      if (job.state === 'running') this.changed({ ...Object.assign(job, change) })
    }
    const report: OnProgress = (progress) =>
      update({ ...progress, fraction: Math.min(1, Math.max(job.fraction, progress.fraction)) })
    let keptId: number | undefined
    const kept = (itemId?: number): void => void (keptId = itemId)
    const outcome = Promise.resolve().then(() => work({ id: job.id, signal: controller.signal, report, kept }))
    void outcome
      .then(
        (item) => update({ state: 'done', fraction: 1, itemId: item.id || undefined }),
        (error: unknown) =>
          update(
            controller.signal.aborted
              ? { state: 'cancelled', ...(keptId && { itemId: keptId }) }
              : { state: 'failed', error: sentenceFor(error) },
          ),
      )
      // This stops the tasks that a failed study left running, and releases the job's traces.
      .finally(() => controller.abort())
    const finished = this.all().filter(({ state }) => state !== 'running')
    for (const { id } of finished.slice(0, -maxFinished)) this.entries.delete(id)
    this.entries.set(job.id, { job, controller, outcome })
    update({})
    return job.id
  }

  all(): Job[] {
    return [...this.entries.values()].map(({ job }) => job)
  }

  finished(id: number): Promise<Item> {
    return this.entries.get(id)?.outcome ?? Promise.reject(new Refusal(`There is no job number ${id}; start it again.`))
  }

  cancel(id: number): void {
    this.entries.get(id)?.controller.abort()
  }

  cancelAll(): void {
    for (const { controller } of this.entries.values()) controller.abort()
  }
}
