import { computed, onScopeDispose, ref, shallowRef, watch, type ComputedRef, type Ref, type ShallowRef } from 'vue'
import type { Job } from '@shared/api'
import { sentenceFor } from '@shared/refusal'
import type { Item, Kind, StudyRequest } from '@shared/studies'
import { api } from './connection'
import { wayBack } from './navigation'
import { notifyFailure } from './notices'
import { usePageFields } from './page-fields'
import { jobs, leftJobs, partials, unseenJobs } from './project'
import { useKept } from './use-form'

export interface StudyRun<K extends Kind> {
  /** The last result; it stays while the next one is on its way. */
  item: ShallowRef<Item<K> | null>
  /** The result so far, from a running study that sends one. */
  partial: ComputedRef<Item<K> | null>
  error: Ref<string | null>
  /** The running job, for a progress bar. */
  job: ComputedRef<Job | null>
  /** True while a field of the page is wrong. Nothing runs then, and a preview has no result. */
  blocked: ComputedRef<boolean>
  /** Gives null when the study is blocked, fails or is cancelled, or when the user has left the page: the job tray has it then. */
  run(request: StudyRequest<K>): Promise<Item<K> | null>
  cancel(): void
  /** Cancels the study, and drops its result. */
  forget(): void
}

/** Runs studies for one component, and keeps the progress, result and error of the latest. */
export const useStudy = <K extends Kind>(): StudyRun<K> => useJobs<K>(ref(0))

/**
 * As `useStudy`, for a wizard's long step. Back and a reload find its job or its result again, and while the user is
 * elsewhere the job tray has it. `name` must be unique within the page.
 */
export function useKeptStudy<K extends Kind>(name: string): StudyRun<K> {
  const jobId = useKept(`job of ${name}`, 0)
  const { follow, ...study } = useJobs<K>(jobId)
  let resume = wayBack()
  // Taken while the job starts, since the history has moved on by the time that the page is left.
  watch(jobId, () => (resume = wayBack()), { flush: 'post' })
  onScopeDispose(() => study.job.value && leftJobs.set(jobId.value, { resume }))

  const id = jobId.value
  leftJobs.delete(id)
  // The workbench forgets old jobs.
  const isKnown = (all: Job[]): boolean => all.some((job) => job.id === id && job.state !== 'cancelled')
  if (id)
    void api
      .jobs()
      .then((all) => (isKnown(all) && jobId.value === id ? follow(Promise.resolve(id)) : null), notifyFailure)
  return study
}

function useJobs<K extends Kind>(
  jobId: Ref<number>,
): StudyRun<K> & { follow(started: Promise<number>): Promise<Item<K> | null> } {
  const item = shallowRef<Item<K> | null>(null) as ShallowRef<Item<K> | null>
  const error = ref<string | null>(null)
  const job = computed(() => (jobs.get(jobId.value)?.state === 'running' ? (jobs.get(jobId.value) ?? null) : null))
  const partial = computed(() => (partials.get(jobId.value) as Item<K> | undefined) ?? null)
  const fields = usePageFields()
  const blocked = computed(() => fields.blocked.value !== null)
  let latest: Promise<number> | undefined
  let left = false
  onScopeDispose(() => (left = true), true)

  const run = async (request: StudyRequest<K>): Promise<Item<K> | null> =>
    blocked.value ? null : follow(api.start(request))

  async function follow(started: Promise<number>): Promise<Item<K> | null> {
    latest = started
    const wanted = (): boolean => latest === started && !left
    let id = 0
    error.value = null
    try {
      id = await started
      if (latest === started) jobId.value = id
      const result = (await api.finished(id)) as Item<K>
      return wanted() ? (item.value = result) : null
    } catch (failure) {
      if (wanted() && jobs.get(id)?.state !== 'cancelled') [error.value, item.value] = [sentenceFor(failure), null]
      return null
    } finally {
      if (wanted()) unseenJobs.delete(id)
    }
  }

  const cancel = (): void => void latest?.then(api.cancel, () => {})

  function forget(): void {
    cancel()
    latest = undefined
    jobId.value = 0
    item.value = null
    error.value = null
  }
  return { item, partial, error, job, blocked, run, follow, cancel, forget }
}

/** Milliseconds that an outdated preview may run on before it is cancelled. Cancelling restarts an engine process. */
const previewCancelDelay = 600

/** Keeps an unsaved result in step with a form. While one request runs, only the newest of the later ones is kept. */
export function usePreview<K extends Kind>(request: () => StudyRequest<K> | null): StudyRun<K> {
  const study = useStudy<K>()
  const fields = usePageFields()
  const id = Symbol()
  const wanted = (): StudyRequest<K> | null => (study.blocked.value ? null : request())
  let running = false
  let changed = false
  let timer: ReturnType<typeof setTimeout> | undefined

  function clear(): void {
    study.item.value = null
    study.error.value = null
  }

  async function refresh(): Promise<void> {
    if (!changed || fields.typing.value) return
    if (running) {
      if (!wanted()) clear()
      timer ??= setTimeout(study.cancel, previewCancelDelay)
      return
    }
    running = true
    while (changed && !fields.typing.value) {
      changed = false
      const current = wanted()
      const result = current && (await study.run({ ...current, save: false }))
      if (!current) clear()
      // A run that the user cancelled would leave the answer to an earlier request standing.
      else if (!result && !changed) study.item.value = null
      clearTimeout(timer)
      timer = undefined
    }
    running = false
    if (!changed) fields.outdated.delete(id)
  }

  function noteChange(): void {
    changed = true
    fields.outdated.add(id)
    void refresh()
  }
  watch(() => JSON.stringify(wanted()), noteChange, { immediate: true })
  watch(fields.typing, refresh)
  onScopeDispose(() => {
    changed = false
    fields.outdated.delete(id)
    if (running) study.cancel()
  })
  return study
}
