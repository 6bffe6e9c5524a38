/** What the runner of a study is. Each is listed in studies/index.ts. */
import type { Item, Kind, ResultOf, Settings } from '@shared/studies'
import type { TraceKey } from '../jobs/references'
import type { StudyContext } from './study-context'

/** An item before it is saved. */
export interface Draft<K extends Kind> {
  name: string
  result: ResultOf<K>
  /** The settings to keep, when they are not those that came in. */
  settings?: Settings<K>
  /** For a trace: the key of the columns to save with it. */
  traceKey?: TraceKey
}

export interface Study<K extends Kind> {
  /** The job's title, such as "Fit a model". */
  title: string
  /** True for a study that writes a file or feeds a screen, and is never kept in the project. */
  transient?: boolean
  /** Gives what to save, or an item that it has saved itself, which may be of another kind. */
  run(context: StudyContext, settings: Settings<K>): Promise<Draft<K> | Item>
}
