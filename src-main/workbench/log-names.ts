/** Endpoint names come from a confidential log, so they are held in memory unless the user keeps them. */
import { createHash } from 'node:crypto'
import type { ResultNames } from '@shared/endpoint-names'
import type { ImportSettings } from '@shared/import-settings'
import { keptNamesIn } from '@shared/item-endpoints'
import { Refusal } from '@shared/refusal'
import type { Item, ItemHeader } from '@shared/studies'
import type { Store } from '../store/store'

/** The same for a trace's item and its copies, in any project and under any name or number. */
const identityOf = ({ createdAt, result }: Item): string =>
  createHash('sha256').update(createdAt).update(JSON.stringify(result)).digest('base64')

/** The names of a log that has just been read with these settings. */
export const namesAsRead = (
  { endpointNames }: { endpointNames: string[] },
  { endpointNames: keep }: ImportSettings,
): ResultNames => ({ endpointNames, kept: keep ? endpointNames : null })

export class LogNames {
  private readonly ofSavedTraces = new Map<string, { createdAt: string; names: readonly string[] }>()
  private readonly ofResults = new WeakMap<Item, ResultNames>()

  constructor(private readonly store: Store) {}

  keepForTrace(trace: Item, names: readonly string[]): void {
    this.ofSavedTraces.set(identityOf(trace), { createdAt: trace.createdAt, names })
  }

  /** Of a trace of the open project. Unless that keeps them, they are known only if the log was read in this run. */
  ofTrace(trace: Item): ResultNames {
    const kept = this.store.state.keptNames[trace.id] ?? null
    return { endpointNames: kept ?? this.ofSavedTraces.get(identityOf(trace))?.names ?? null, kept }
  }

  /** Writes a trace's names into the open project, or erases them there. They stay known for this run either way. */
  async setKept(trace: Item, opening: number, keep: boolean): Promise<void> {
    const { endpointNames: names, kept } = this.ofTrace(trace)
    if (keep && !names)
      throw new Refusal(`The endpoint names of "${trace.name}" are no longer known; import its log again.`)
    if (!names || keep === (kept !== null)) return
    this.keepForTrace(trace, names)
    await this.store.change('keepNames', opening, trace.id, keep ? [...names] : null)
  }

  keepForResult(result: Item, names: ResultNames): void {
    this.ofResults.set(result, names)
  }

  /** Of an item that a study has just given, saved or not, or else of one that was read from the open project. */
  ofResult(result: Item): ResultNames {
    const kept = keptNamesIn(this.store.state, result)
    return this.ofResults.get(result) ?? { endpointNames: kept, kept }
  }

  /** Drops the names of the deleted traces that have no copy among the remaining items. */
  forget(deleted: ItemHeader[], remaining: ItemHeader[]): void {
    const includes = (items: ItemHeader[], time: string): boolean =>
      items.some(({ kind, createdAt }) => kind === 'trace' && createdAt === time)
    for (const [identity, { createdAt }] of this.ofSavedTraces)
      if (includes(deleted, createdAt) && !includes(remaining, createdAt)) this.ofSavedTraces.delete(identity)
  }
}
