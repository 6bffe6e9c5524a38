import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { enginesOf, isAlive, onLinux } from '../faults/processes'
import { testWorkbench } from '../support/workbench'
import { figure, seconds, type Benchmark } from './harness'
import { writePlainSample } from '../support/plain-sample'

/** From the call of cancel until the job has ended and one of its busy processes is gone, at ten moments of an analysis. */
export default {
  name: 'cancel',
  async run(folder) {
    if (!onLinux) return figure('cancel', 'not measured: it reads /proc')
    const path = join(folder, 'cancel.log')
    await writePlainSample({ path, requests: 300_000 })
    let slowest = 0
    for (let moment = 1; moment <= 10; moment++) {
      const workbench = testWorkbench(() => {})
      const id = await workbench.start({ kind: 'comparison', settings: {}, source: { files: [path] } })
      await sleep(30 * moment ** 2)
      const engines = enginesOf(process.pid).filter(isAlive)
      const taken = await seconds(async () => {
        await workbench.cancel(id)
        await workbench.finished(id).catch(() => {})
        while (engines.every(isAlive)) await sleep(1)
      }, 1)
      slowest = Math.max(slowest, taken)
      workbench.close()
    }
    figure('the slowest of ten cancels', `${Math.round(1000 * slowest)} ms`, { text: 'under 1 s', met: slowest < 1 })
  },
} satisfies Benchmark
