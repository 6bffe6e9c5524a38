/** Set CAUDAL_BENCH_REQUESTS for another size than ten million. */
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { monitorEventLoopDelay } from 'node:perf_hooks'
import { setTimeout as sleep } from 'node:timers/promises'
import { Pool } from '@main/jobs/pool'
import { Workbench } from '@main/workbench/workbench'
import { countingEngines } from '../support/column-traffic'
import { builtEngine } from '../support/workbench'
import { figure, megabytes, type Benchmark } from './harness'
import { treeBytes } from './memory'
import { writePlainSample } from '../support/plain-sample'

const requests = Number(process.env.CAUDAL_BENCH_REQUESTS ?? 1e7)

/** Gives the most CPU milliseconds that this thread used between two timer ticks. Unlike a stall, other programs cannot add to it. */
function watchOwnWork() {
  const used = () => (process.threadCpuUsage().user + process.threadCpuUsage().system) / 1000
  let [last, longest] = [used(), 0]
  const timer = setInterval(() => {
    longest = Math.max(longest, used() - last)
    last = used()
  }, 5).unref()
  return () => (clearInterval(timer), longest)
}

/** The workbench runs in this process, so this process's main thread is the one that a window would wait for. */
export default {
  name: `A trace of ${requests.toLocaleString('en')} requests`,
  async run(folder) {
    const [log, project, copy] = ['web.log', 'web.caudal', 'copy.caudal'].map((name) => join(folder, name))
    await writePlainSample({ path: log, requests })
    const { spawn, traffic, bytesMovedBy } = countingEngines(builtEngine)
    let workbench = new Workbench(new Pool(spawn))
    let [longestStall, peakBytes] = [0, 0]

    async function step(name, work) {
      const delays = monitorEventLoopDelay({ resolution: 5 })
      let peak = 0
      const watch = setInterval(() => (peak = Math.max(peak, treeBytes(process.pid))), 50)
      const longestWork = watchOwnWork()
      delays.enable()
      // The monitor sees a stall only between two of its own ticks.
      await sleep(20)
      const began = performance.now()
      const moved = await bytesMovedBy(work).finally(() => clearInterval(watch))
      const seconds = (performance.now() - began) / 1000
      await sleep(20)
      delays.disable()
      const stall = delays.max / 1e6
      longestStall = Math.max(longestStall, stall)
      peakBytes = Math.max(peakBytes, peak)
      const columns = `${(moved / 2 ** 20).toFixed(0)} MB of columns moved`
      figure(
        name,
        `${seconds.toFixed(1)} s, stall ${stall.toFixed(0)} ms (CPU ${longestWork().toFixed(0)} ms), ${columns}, ${megabytes(peak || null)}`,
      )
      return moved
    }

    const workload = { traceId: 1, window: 'all' }
    const preview = (window) => workbench.run({ kind: 'profile', settings: { workload: { traceId: 1, window } } })
    try {
      await workbench.openProject(project, true)
      await step('import and save', () => workbench.run({ kind: 'trace', settings: { files: [log] } }))
      workbench.close()
      workbench = new Workbench(new Pool(spawn))
      await step('open again', () => workbench.openProject(project, false))
      await step('preview the whole trace', () => preview('all'))
      await step('analyse it', () => workbench.run({ kind: 'comparison', settings: { workload } }))
      const again = await step('a second study', () => workbench.run({ kind: 'simulation', settings: { workload } }))
      const other = await step('preview another window', () => preview({ start: 60, end: 600 }))
      await step('duplicate', () => workbench.duplicateItem(1))
      await step('save as', () => workbench.saveProjectAs(copy))
      await step('delete', () => workbench.deleteItems([1]))

      figure('longest stall of the main thread', `${longestStall.toFixed(0)} ms`, {
        text: '100 ms',
        met: longestStall < 100,
      })
      figure('columns moved by later studies', `${again + other} bytes`, { text: 'none', met: again + other === 0 })
      figure('most bytes of columns in one message', String(traffic.largestMessage))
      if (existsSync('/proc'))
        figure('memory in all processes', megabytes(peakBytes), { text: '1,862 MB', met: peakBytes <= 1862 * 2 ** 20 })
    } finally {
      workbench.close()
    }
  },
} satisfies Benchmark
