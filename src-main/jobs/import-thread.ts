/** The entry point of the thread that lend-import-thread.ts starts. */
import { parentPort } from 'node:worker_threads'
import { readSecondHalf, type HalfRequest } from '../import/second-half'

const request = await new Promise<HalfRequest>((resolve) => parentPort?.once('message', resolve))
const half = await readSecondHalf(request)
parentPort?.postMessage(
  half,
  half?.columns.flatMap((column) => (column ? [column.buffer as ArrayBuffer] : [])),
)
