/** The open project and its jobs, kept up to date by the workbench's events. */
import { reactive, shallowReactive, shallowRef } from 'vue'
import { untitledProject, type Job, type ProjectState } from '@shared/api'
import { traceIn } from '@shared/provenance'
import type { Item, ItemHeader, Kind } from '@shared/studies'
import { api, onApiEvent } from './connection'

export const project = shallowRef<ProjectState>(untitledProject(0))
export const jobs = reactive(new Map<number, Job>())
/** The results so far of running jobs. */
export const partials = shallowReactive(new Map<number, Item>())
/** Jobs whose end no page has shown yet. The tray lists them. */
export const unseenJobs = reactive(new Set<number>())

/** Running jobs that save nothing and that no page shows, because it was left or reloaded. The tray lists them too. */
export const leftJobs = shallowReactive(new Map<number, { resume?(): void }>())

export const itemsOfKind = (kind: Kind): ItemHeader[] => project.value.items.filter((item) => item.kind === kind)
export const headerOf = (id?: number): ItemHeader | undefined => project.value.items.find((item) => item.id === id)

/** The trace that an item is, or was made from. */
export const traceOf = (header?: ItemHeader): ItemHeader | undefined => traceIn(project.value.items, header)

onApiEvent((event) => {
  if (event.type === 'project') {
    if (event.project.opening !== project.value.opening) for (const each of [unseenJobs, leftJobs]) each.clear()
    project.value = event.project
  } else if (event.type === 'partial') partials.set(event.jobId, event.item)
  else if (event.type === 'job') {
    const { job } = event
    jobs.set(job.id, job)
    if (job.state === 'running') return
    partials.delete(job.id)
    const isListed = job.save || leftJobs.get(job.id)?.resume !== undefined
    if (isListed && (job.state !== 'cancelled' || job.itemId)) unseenJobs.add(job.id)
    else if (!job.save) setTimeout(() => jobs.delete(job.id), 10_000)
  }
})

export async function loadProject(): Promise<void> {
  project.value = await api.project()
  for (const job of await api.jobs()) {
    jobs.set(job.id, job)
    if (job.state === 'running' && !job.save) leftJobs.set(job.id, {})
  }
}
