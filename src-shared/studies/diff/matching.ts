/** Pairs the endpoints of two traces. Each numbers its own by falling count, so only their templates can match them. */
import type { EndpointNames } from '../../endpoint-names'
import type { Both, DiffAnswer } from './schema'

/** An endpoint's number in each trace; null where that has no such endpoint. */
export type Pair = Both<number | null>

/** One log may show a place in a route to be an {id}, and the other a {name}. */
const looseKey = (template: string): string => template.replaceAll('{name}', '{id}')

/** The pairs are in the order of the trace after, followed by the endpoints that only the trace before has. */
export function pairByTemplate({ before, after }: Both<readonly string[]>): Pair[] {
  const unmatched = new Set(before.keys())
  const pairs = after.map((_, number): Pair => ({ before: null, after: number }))
  for (const keyOf of [(template: string): string => template, looseKey])
    for (const [number, pair] of pairs.entries()) {
      pair.before ??= [...unmatched].find((other) => keyOf(before[other]) === keyOf(after[number])) ?? null
      if (pair.before !== null) unmatched.delete(pair.before)
    }
  return [...pairs, ...[...unmatched].map((number) => ({ before: number, after: null }))]
}

/** The names of a comparison's endpoints, by its own numbers, from those of its two traces. */
export function comparedNames({ endpoints }: Pick<DiffAnswer, 'endpoints'>, of: Both<EndpointNames>): EndpointNames {
  if (!of.before && !of.after) return null
  const names: string[] = []
  for (const { endpoint, name, before, after } of endpoints)
    names[endpoint] = (after && of.after?.[after.number]) ?? (before && of.before?.[before.number]) ?? name
  return names
}
