/**
 * Runs steps on the built store's thread, and kills its own process a given time into one of them. It prints a line as
 * each step ends. Without a kill, it waits for a line of input after each step, so that the files can be looked at.
 */
import { once } from 'node:events'
import { readSync, rmSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import { Worker } from 'node:worker_threads'

const { steps, kill } = JSON.parse(process.argv[2])
const workerData = { untitledFolder: join(process.cwd(), 'untitled'), closed: new Int32Array(new SharedArrayBuffer(4)) }
const store = new Worker(join(import.meta.dirname, '../../out/main/store-thread.js'), { workerData })

let opening = 1
for (const [id, [operation, ...given]] of [['settled'], ...steps].entries()) {
  const args = given.map((each) => (each === 'opening' ? opening : each))
  const began = performance.now()
  if (operation === 'remove') rmSync(args[0])
  else store.postMessage({ id, operation, args, withState: operation === 'open' })
  if (id === kill?.step) {
    Atomics.wait(workerData.closed, 0, 0, kill.after)
    process.kill(process.pid, 'SIGKILL')
  }
  const [reply] = operation === 'remove' ? [{}] : await once(store, 'message')
  if (reply.error) throw new Error(reply.error)
  opening = reply.state?.opening ?? opening
  if (kill) continue
  writeSync(1, `${performance.now() - began}\n`)
  readSync(0, Buffer.alloc(1))
}
process.exit()
