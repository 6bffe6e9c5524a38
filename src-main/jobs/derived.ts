/** Lets a task keep, in its engine, something that it computed from a cached workload. */
import type { Workload } from '@shared/workload'

/** The cache's size limit does not count these values, so each workload keeps only this many. */
const maxPerWorkload = 4

const values = new WeakMap<Workload, Map<string, unknown>>()

/**
 * The result of `compute`, which is kept for as long as the engine caches `workload`. `key` is JSON that names the
 * computation and holds all else that it depends on. Later tasks get the same object, so it must not be changed.
 */
export function derived<Value>(workload: Workload, key: unknown, compute: () => Value): Value {
  const kept = values.get(workload) ?? new Map<string, unknown>()
  const name = JSON.stringify(key)
  const value = kept.has(name) ? (kept.get(name) as Value) : compute()
  kept.delete(name)
  values.set(workload, kept.set(name, value))
  for (const oldest of [...kept.keys()].slice(0, -maxPerWorkload)) kept.delete(oldest)
  return value
}
