/** The messages between the pool and an engine process, which is Electron's utility process or a Node child. */
import type { Progress } from '@shared/progress'
import type { ArgumentsOf } from '../store/operations'
import type { TraceKey } from './references'

export interface TaskMessage {
  task: string
  input: unknown
}

/** The operations of the store that an engine may ask for, to load a trace or to hand over one that it imported. */
export type TraceOperation = 'describeTrace' | 'readChunk' | 'allocateTrace' | 'writeChunk'

export interface TraceRequest {
  id: number
  operation: TraceOperation
  args: ArgumentsOf<TraceOperation>
}

export type TraceResponse = { id: number } & ({ value: unknown } | { error: string })

export type ToEngine = TaskMessage | { response: TraceResponse } | { forget: TraceKey }

export type TaskOutcome = ({ output: unknown } | { error: string }) & {
  /** The traces in the engine's cache. */
  cached?: TraceKey[]
  /** True when the process holds much memory. */
  bloated?: boolean
}

export type FromEngine = { progress: Progress } | { request: TraceRequest } | TaskOutcome

export interface EnginePort {
  send(message: ToEngine): void
  kill(): void
}

export interface EngineListener {
  message(message: FromEngine): void
  exit(): void
}

export type SpawnEngine = (listener: EngineListener) => EnginePort
