/** Without a GPU each frame is drawn on a core that the job needs, so the page hears of a running job only now and then. */
import type { ApiEvent } from '@shared/api'

/** Milliseconds between two reports of one job's progress. */
const progressInterval = 1000
/** Milliseconds between two of its results so far, each of which redraws a page with a chart. */
const partialInterval = 5000

type Notify = (event: ApiEvent) => void

/** For each job, passes on the first event at once, and then only the latest of each interval. */
function throttle(
  notify: Notify,
  interval: number,
): { pass(id: number, event: ApiEvent): void; end(id: number): ApiEvent | null } {
  /** The jobs reported within the last interval, each with the event that waits for its end. */
  const resting = new Map<number, ApiEvent | null>()
  function end(id: number): ApiEvent | null {
    const latest = resting.get(id) ?? null
    resting.delete(id)
    return latest
  }
  function pass(id: number, event: ApiEvent): void {
    if (resting.has(id)) return void resting.set(id, event)
    notify(event)
    resting.set(id, null)
    setTimeout(() => {
      const latest = end(id)
      if (latest) pass(id, latest)
    }, interval)
  }
  return { pass, end }
}

/** Passes events on. A job's start and end go at once, and one that stops early first gives its last result so far. */
export function paced(notify: Notify): Notify {
  const progress = throttle(notify, progressInterval)
  const partials = throttle(notify, partialInterval)
  return (event) => {
    if (event.type === 'partial') return partials.pass(event.jobId, event)
    if (event.type !== 'job') return notify(event)
    const { id, state } = event.job
    if (state === 'running') return progress.pass(id, event)
    progress.end(id)
    const unsent = partials.end(id)
    if (unsent && state !== 'done') notify(unsent)
    notify(event)
  }
}
