/** Gives each trace in use a key, and removes a trace from every cache once neither the project nor a job has it. */
import { randomUUID } from 'node:crypto'
import type { TraceKey } from '../jobs/references'
import type { Store } from '../store/store'

interface Entry {
  /** Null for a trace that is not in the open project: not saved, or deleted. */
  itemId: number | null
  /** How many running jobs use it. */
  users: number
}

export class TraceRegistry {
  private readonly entries = new Map<TraceKey, Entry>()

  /** `forget` must remove the trace from the caches outside the store. */
  constructor(
    private readonly store: Store,
    private readonly forget: (key: TraceKey) => void,
  ) {}

  /** A key for a trace that is about to be imported. The caller must `release` it. */
  acquireNew(): TraceKey {
    const key = randomUUID()
    this.entries.set(key, { itemId: null, users: 1 })
    return key
  }

  /** The key of a trace of the open project. The caller must `release` it. */
  acquire(itemId: number): TraceKey {
    for (const [key, entry] of this.entries) {
      if (entry.itemId !== itemId) continue
      entry.users++
      return key
    }
    const key = randomUUID()
    this.entries.set(key, { itemId, users: 1 })
    this.store.call('locateTrace', key, this.store.state.opening, itemId).catch(() => {})
    return key
  }

  release(key: TraceKey): void {
    const entry = this.entries.get(key)
    if (entry) entry.users--
    this.sweep()
  }

  /** An imported trace keeps its key when it is saved, so the engine that read it need not load it again. */
  saved(key: TraceKey, itemId: number): void {
    const entry = this.entries.get(key)
    if (entry) entry.itemId = itemId
  }

  /** To be called when items have been deleted or, with 'all', when the project has been closed. */
  removed(itemIds: number[] | 'all'): void {
    for (const entry of this.entries.values())
      if (itemIds === 'all' || (entry.itemId !== null && itemIds.includes(entry.itemId))) entry.itemId = null
    this.sweep()
  }

  private sweep(): void {
    for (const [key, { itemId, users }] of this.entries) {
      if (itemId !== null || users > 0) continue
      this.entries.delete(key)
      this.store.call('forgetTrace', key).catch(() => {})
      this.forget(key)
    }
  }
}
