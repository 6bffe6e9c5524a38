import type { Kind, ResultOf, Settings } from '@shared/studies'
import type { TraceKey } from '../jobs/references'

/** An item before it is saved. */
export interface Draft<K extends Kind> {
  name: string
  result: ResultOf<K>
  /** The settings to keep, when they are not those that came in. */
  settings?: Settings<K>
  /** For a trace: the key of the columns to save with it. */
  traceKey?: TraceKey
}
