/** Without a GPU each frame is drawn on a core that the job needs, so the page hears of progress only now and then. */
import type { ApiEvent } from '@shared/api'

/** Milliseconds between two reports of one running job. */
const progressInterval = 1000

/** Passes events on. A job's start and end go at once; in between, only the latest progress of each interval does. */
export function paced(notify: (event: ApiEvent) => void): (event: ApiEvent) => void {
  /** The jobs reported within the last interval, each with the report that waits for its end. */
  const resting = new Map<number, ApiEvent | null>()

  function report(id: number, event: ApiEvent): void {
    notify(event)
    resting.set(id, null)
    setTimeout(() => {
      const latest = resting.get(id)
      resting.delete(id)
      if (latest) report(id, latest)
    }, progressInterval)
  }

  return (event) => {
    if (event.type !== 'job') return notify(event)
    const { id, state } = event.job
    if (state !== 'running') {
      resting.delete(id)
      notify(event)
    } else if (resting.has(id)) resting.set(id, event)
    else report(id, event)
  }
}
