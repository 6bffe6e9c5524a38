/** Watches a command or a job from the outside, as its user does. */
import { spawn } from 'node:child_process'
import { launcher } from '../support/cli'
import { testWorkbench } from '../support/workbench'
import { treeBytes } from './memory'

/** Milliseconds between two looks at the memory. */
const sampleInterval = 40

/** The seconds that a command takes, and the peak bytes of all its processes together (null without /proc). */
export function watchCommand(args): Promise<{ succeeded: boolean; seconds: number; peakBytes: number | null }> {
  const began = performance.now()
  const child = spawn(process.execPath, [launcher, ...args], { stdio: 'ignore' })
  let peak = 0
  const timer = setInterval(() => (peak = Math.max(peak, treeBytes(child.pid))), sampleInterval)
  return new Promise((resolve) =>
    child.on('exit', (code) => {
      clearInterval(timer)
      resolve({ succeeded: code === 0, seconds: (performance.now() - began) / 1000, peakBytes: peak || null })
    }),
  )
}

/**
 * Runs a study on a dropped file, with no engine started yet. Gives the seconds until its first result, whole or not,
 * and the longest time for which its progress bar stood at one percentage, as a share of the run.
 */
export async function watchJob(kind, file) {
  let close
  const workbench = testWorkbench((action) => (close = action))
  const began = performance.now()
  let first = Infinity
  let shown = { percent: 0, since: began }
  let longest = { percent: 0, time: 0 }
  workbench.subscribe((event) => {
    const now = performance.now()
    if (event.type === 'partial' || (event.type === 'job' && event.job.state === 'done')) first = Math.min(first, now)
    const percent = event.type === 'job' ? Math.round(100 * event.job.fraction) : shown.percent
    if (percent === shown.percent) return
    if (now - shown.since > longest.time) longest = { percent: shown.percent, time: now - shown.since }
    shown = { percent, since: now }
  })
  try {
    await workbench.run({ kind, settings: { workload: {} }, source: { files: [file] } })
    const share = longest.time / (performance.now() - began)
    return { firstAnswer: (first - began) / 1000, standStill: { share, percent: longest.percent } }
  } finally {
    close()
  }
}
