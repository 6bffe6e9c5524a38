/** Lends the importer a second thread for each large file. */
import { Worker } from 'node:worker_threads'
import { halving } from '../import/halves'
import { readSecondHalf, type Half } from '../import/second-half'
import { hasSecondCore } from './lend-thread'

/** If the thread cannot start, its half is read without it. */
export function lendImportThread(script: string): void {
  if (!hasSecondCore()) return
  halving.prepare = () => {
    // The reader makes only short-lived text, so a small young generation is as quick and saves memory.
    const worker = new Worker(script, {
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 12 },
    })
    const reply = new Promise<Half | null | 'failed'>((resolve) => {
      worker
        .once('message', resolve)
        .once('error', () => resolve('failed'))
        .once('exit', () => resolve('failed'))
    })
    return {
      start(request) {
        worker.postMessage(request)
        return () => reply.then((half) => (half === 'failed' ? readSecondHalf(request) : half))
      },
      cancel: () => void worker.terminate(),
    }
  }
}
