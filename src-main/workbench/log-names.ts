/** Endpoint and upstream names come from a confidential log, so they are kept in memory and never in a project. */
import { createHash } from 'node:crypto'
import type { Item, ItemHeader } from '@shared/studies'
import type { TraceNames } from '../import/request-details'

/** The same for a trace's item and its copies, in any project and under any name or number. */
const identityOf = ({ createdAt, result }: Item): string =>
  createHash('sha256').update(createdAt).update(JSON.stringify(result)).digest('base64')

export class LogNames {
  private readonly ofSavedTraces = new Map<string, { createdAt: string; names: TraceNames }>()
  private readonly ofResults = new WeakMap<Item, TraceNames>()

  keepForTrace(trace: Item, names: TraceNames): void {
    this.ofSavedTraces.set(identityOf(trace), { createdAt: trace.createdAt, names })
  }

  /** Null if the trace's log was not read in this run of the program. */
  ofTrace(trace: Item): TraceNames | null {
    return this.ofSavedTraces.get(identityOf(trace))?.names ?? null
  }

  keepForResult(result: Item, names: TraceNames): void {
    this.ofResults.set(result, names)
  }

  ofResult(result: Item): TraceNames | null {
    return this.ofResults.get(result) ?? null
  }

  /** Drops the names of the deleted traces that have no copy among the remaining items. */
  forget(deleted: ItemHeader[], remaining: ItemHeader[]): void {
    const includes = (items: ItemHeader[], time: string): boolean =>
      items.some(({ kind, createdAt }) => kind === 'trace' && createdAt === time)
    for (const [identity, { createdAt }] of this.ofSavedTraces)
      if (includes(deleted, createdAt) && !includes(remaining, createdAt)) this.ofSavedTraces.delete(identity)
  }
}
