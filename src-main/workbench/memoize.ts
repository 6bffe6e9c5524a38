/** Results of recent tasks, so that moving one slider repeats only the work that depends on it. */
import { createHash } from 'node:crypto'
import { tracesIn, type TraceKey } from '../jobs/references'

const maxEntries = 200

interface Entry {
  value: unknown
  traces: Set<TraceKey>
}

export const digestOf = (key: unknown): string => createHash('sha256').update(JSON.stringify(key)).digest('base64')

export class Memo {
  /** The least recently used comes first. */
  private readonly entries = new Map<string, Entry>()

  /** `key` is JSON that names the work and holds all that its result depends on, with traces as references. */
  async get<Value>(key: unknown, work: () => Promise<Value>): Promise<Value> {
    const digest = digestOf(key)
    const entry = this.entries.get(digest) ?? { value: await work(), traces: tracesIn(key) }
    this.keep(digest, entry)
    return entry.value as Value
  }

  /** Replaces what `get` gives for the key. */
  set(key: unknown, value: unknown): void {
    this.keep(digestOf(key), { value, traces: tracesIn(key) })
  }

  /** Drops every result that was computed from the trace. */
  forget(trace: TraceKey): void {
    for (const [digest, { traces }] of this.entries) if (traces.has(trace)) this.entries.delete(digest)
  }

  private keep(digest: string, entry: Entry): void {
    this.entries.delete(digest)
    this.entries.set(digest, entry)
    if (this.entries.size > maxEntries) this.entries.delete(this.entries.keys().next().value ?? digest)
  }
}
