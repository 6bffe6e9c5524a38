/** Makes a double click, or a key held down, start and save its work once. */
import type { Api, Job } from '@shared/api'

export interface StartsOnce extends Pick<Api, 'start' | 'startSample'> {
  /** To be called with every change of a job. */
  update(job: Job): void
  /** The function that starts the same work as that job again, if this page started it. */
  repeatOf(jobId: number): (() => Promise<number>) | undefined
}

/** Asking for work that is still under way gives the job that does it. Previews are always started. */
export function startsOnce(api: Api): StartsOnce {
  const underWay = new Map<string, Promise<number>>()
  const started = new Map<number, { key: string; again(): Promise<number> }>()
  const ended = new Set<number>()

  function once(key: string, start: () => Promise<number>): Promise<number> {
    const running = underWay.get(key)
    if (running) return running
    const starting = start()
    underWay.set(key, starting)
    starting.then(
      (id) => {
        started.set(id, { key, again: () => once(key, start) })
        if (ended.has(id)) underWay.delete(key)
      },
      () => underWay.delete(key),
    )
    return starting
  }

  return {
    start: (request) =>
      request.save === false ? api.start(request) : once(JSON.stringify(request), () => api.start(request)),
    startSample: () => once('sample', api.startSample),
    update({ id, state, save }) {
      if (state === 'running' || !save) return
      ended.add(id)
      underWay.delete(started.get(id)?.key ?? '')
    },
    repeatOf: (jobId) => started.get(jobId)?.again,
  }
}

/** Quick work ends between two clicks, and the second may land on the next page. So buttons ignore a second click. */
export function ignoreSecondClicks(): void {
  const ignore = (event: MouseEvent): void => {
    if (event.detail < 2 || !(event.target instanceof Element && event.target.closest('.n-button'))) return
    event.stopPropagation()
    event.preventDefault()
  }
  addEventListener('click', ignore, { capture: true })
}
