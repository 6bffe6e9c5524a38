/** What the runner of a study is. Each is listed in studies/index.ts. */
import type { Item, Kind, ResultOf, Settings } from '@shared/studies'
import type { Draft } from './draft'
import type { StudyContext } from './study-context'

export interface Study<K extends Kind> {
  /** The job's title, such as "Fit a model". */
  title: string
  /** True for a study that writes a file or feeds a screen, and is never kept in the project. */
  transient?: boolean
  /** Gives what to save, or an item that it has saved itself, which may be of another kind. */
  run(context: StudyContext, settings: Settings<K>): Promise<Draft<K> | Item>
  /** What to save of the last partial result when the user cancels; null if it is not worth keeping. */
  whenCancelled?(partial: ResultOf<K>): ResultOf<K> | null
}
