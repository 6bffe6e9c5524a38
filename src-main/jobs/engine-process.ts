/** The entry point of an engine process: it runs one task at a time for the pool. */
import { flushCompileCache } from 'node:module'
import { join } from 'node:path'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { Worker } from 'node:worker_threads'
import type { OnProgress } from '@shared/progress'
import { sentenceFor } from '@shared/refusal'
import { lendImportThread } from './lend-import-thread'
import { lendThread } from './lend-thread'
import { isUtilityProcess, listenToParent, sendToParent } from './parent'
import type { TaskMessage } from './port'
import { tasks, type TaskName } from './tasks'
import { traceCache } from './trace-cache'

/** Milliseconds between two reports of progress. */
const progressInterval = 100

/** Above this resident size the pool ends an idle engine, unless it caches a trace. */
const maxIdleBytes = 400 * 2 ** 20

/** Garbage is collected after a task when the memory in use exceeds the cache's by this much. */
const maxGarbageBytes = 96 * 2 ** 20

let collect: (() => void) | undefined

/** An engine that caches a trace stays alive, and V8 would be slow to free the large arrays of its last task. */
function freeGarbage(): void {
  const { heapUsed, external } = process.memoryUsage()
  if (heapUsed + external - traceCache.bytes() < maxGarbageBytes) return
  if (!collect) setFlagsFromString('--expose-gc')
  collect ??= runInNewContext('gc') as () => void
  collect()
}

async function outputOf({ task, input }: TaskMessage): Promise<unknown> {
  let reportedAt = -Infinity
  const report: OnProgress = (progress) => {
    if (performance.now() - reportedAt < progressInterval) return
    reportedAt = performance.now()
    sendToParent({ progress })
  }
  return tasks[task as TaskName]((await traceCache.resolve(input)) as never, report)
}

async function run(message: TaskMessage): Promise<void> {
  const status = (): object => ({ cached: traceCache.keys(), bloated: process.memoryUsage.rss() > maxIdleBytes })
  try {
    sendToParent({ output: await outputOf(message), ...status() })
  } catch (error) {
    sendToParent({ error: sentenceFor(error), ...status() })
  }
}

/** A busy engine cannot see its channel close, so a second thread ends it when the main process is gone. */
function endWithParent(): void {
  const watch = `const parent = process.ppid
    setInterval(() => { if (process.ppid !== parent) process.kill(process.pid, 'SIGKILL') }, 200)`
  new Worker(watch, { eval: true, execArgv: [] }).unref()
}

// An engine is ended by a signal, too abruptly for Node to write what NODE_COMPILE_CACHE asks for.
flushCompileCache()
lendThread(join(import.meta.dirname, 'sweep-thread.js'))
lendImportThread(join(import.meta.dirname, 'import-thread.js'))

// Messages are handled in turn, so a trace is never forgotten while a task is still loading it.
let turn = Promise.resolve()
listenToParent((message) => {
  turn = turn.then(() => ('forget' in message ? traceCache.forget(message.forget) : run(message))).then(freeGarbage)
})

if (!isUtilityProcess) {
  // Ctrl-C reaches the whole process group; the main process decides what it means.
  process.on('SIGINT', () => {})
  endWithParent()
}
