/** Results of recent tasks, so that moving one slider repeats only the work that depends on it. */
import { createHash } from 'node:crypto'
import type { OnProgress } from '@shared/progress'
import type { TaskInput, TaskName, TaskOutput } from '../jobs/tasks'
import type { StudyContext } from './study-context'

const mostKept = 200
const kept = new Map<string, unknown>()

function digestOf(key: unknown): string {
  const hash = createHash('sha256')
  const text = JSON.stringify(key, (_, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value
    hash.update(new Uint8Array(value.buffer, value.byteOffset, value.byteLength))
    return value.byteLength
  })
  return hash.update(text).digest('base64')
}

/** `key` is JSON, with typed arrays allowed, that names the work and holds all that its result depends on. */
export async function memoize<Value>(key: unknown, work: () => Promise<Value>): Promise<Value> {
  const digest = digestOf(key)
  const value = kept.has(digest) ? (kept.get(digest) as Value) : await work()
  kept.delete(digest)
  kept.set(digest, value)
  if (kept.size > mostKept) kept.delete(kept.keys().next().value ?? digest)
  return value
}

export const memoizedTask = <Name extends TaskName>(
  context: StudyContext,
  name: Name,
  input: TaskInput<Name>,
  report?: OnProgress,
): Promise<TaskOutput<Name>> => memoize([name, input], () => context.task(name, input, report))
