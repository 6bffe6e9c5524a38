/** The progress of an analysis, whose parts run side by side. Efforts are rough seconds of work on a short log. */
import type { ModelSpec } from '@shared/model-spec'
import type { OnProgress } from '@shared/progress'

export const efforts = { learning: 1, outlook: 0.3, replay: 0.2, service: 0.1, curve: 0.15 } as const

/** It also decides which fit starts first. */
export function effortOf({ family }: ModelSpec): number {
  if (family === 'Calibrated') return 2.5
  if (family === 'Poisson' || family === 'Moments') return 0.02
  return family === 'MAP' || family === 'MMPP' || family === 'ErHMM' ? 0.5 : family === 'control' ? 0.25 : 0.1
}

export interface Part {
  report: OnProgress
  /** Names the stage while the work runs, and counts the part as done when it ends, however it does. */
  during<Value>(stage: string, work: () => Promise<Value>): Promise<Value>
}

/** Gives a function that adds a part. Add them all before any of them reports, so that the bar never goes back. */
export function progressInParts(report: OnProgress): (effort: number) => Part {
  let total = 0
  let done = 0
  const running = new Map<Part, string>()
  return (effort) => {
    total += effort
    let reached = 0
    const part: Part = {
      report({ stage, fraction }) {
        done += effort * Math.max(0, fraction - reached)
        reached = Math.max(reached, fraction)
        // The stage that began last is named, so that the text does not flicker between two.
        report({ stage: [...running.values()].at(-1) ?? stage, fraction: Math.min(1, done / total) })
      },
      async during(stage, work) {
        running.set(part, stage)
        part.report({ stage, fraction: 0 })
        try {
          return await work()
        } finally {
          running.delete(part)
          part.report({ stage, fraction: 1 })
        }
      },
    }
    return part
  }
}
