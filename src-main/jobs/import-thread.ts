/** The entry point of the thread that lend-import-thread.ts starts. */
import { parentPort, workerData } from 'node:worker_threads'
import { readSecondHalf, type HalfRequest } from '../import/second-half'

const half = await readSecondHalf(workerData as HalfRequest)
parentPort?.postMessage(
  half,
  half?.columns.flatMap((column) => (column ? [column.buffer as ArrayBuffer] : [])),
)
