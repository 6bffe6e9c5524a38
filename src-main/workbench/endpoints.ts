/** Turns the endpoints and classes that a user names into what can be saved, and refuses those that the log lacks. */
import { endpointLabel, type EndpointNames } from '@shared/endpoint-names'
import type { StudiedServer } from '@shared/learned-server'
import { Refusal } from '@shared/refusal'
import { isScoped, type Metric } from '@shared/target'
import type { TraceSummary } from '@shared/trace'
import { listed } from '@shared/wording'

/** How many endpoints a refusal lists. */
const listedEndpoints = 5

/** The number from 1, as on the screen. `endpoints` count from 0, the busiest first. */
export function endpointNumber(given: number | string, endpoints: number[], names?: EndpointNames): number {
  const matches = (endpoint: number): boolean =>
    typeof given === 'number'
      ? endpoint + 1 === given
      : [names?.[endpoint], names?.[endpoint]?.replace(/^[A-Z]+ /, '')].includes(given)
  const found = endpoints.filter(matches)
  if (found.length === 1) return found[0] + 1
  if (endpoints.length === 0) throw new Refusal('The log has no endpoints; leave the endpoint out.')
  if (typeof given === 'string' && !names)
    throw new Refusal("The names of the endpoints were not kept; give the endpoint's number, or the log itself.")
  const choices = (found.length > 1 ? found : endpoints)
    .slice(0, listedEndpoints)
    .map((endpoint) => `${endpoint + 1}${names?.[endpoint] ? ` (${endpointLabel(endpoint, names)})` : ''}`)
  throw new Refusal(
    `${found.length > 1 ? 'Several endpoints have that path' : 'The log has no such endpoint'}; give a number or a whole template, such as ${listed(choices)}.`,
  )
}

export const endpointsOf = ({ endpoints }: StudiedServer): number[] =>
  endpoints.toSorted((a, b) => b.share - a.share).map(({ endpoint }) => endpoint)

export interface TargetSource {
  /** Absent when the service times are stated or assumed. */
  learned?: StudiedServer | null
  /** Absent when only models were shared. */
  summary?: TraceSummary
  names?: EndpointNames
}

/** A target whose endpoint is a number, or whose class the trace has. A bare name may be either. */
export function resolvedTarget<T extends Metric>(target: T, { learned, summary, names }: TargetSource): T {
  if (target.metric === 'loss' || !isScoped(target)) return target
  if (!learned)
    throw new Refusal(
      'A target for one endpoint or class needs a server that is learned from logged durations; give a log that has them, and no service time.',
    )
  const classes = summary?.classes.map(({ name }) => name) ?? []
  const { endpoint, class: className, ...rest } = target
  const named = className ?? classes.find((name) => name === endpoint)
  if (named === undefined) {
    const endpoints = summary ? (summary.endpoints ?? []).map((_, k) => k) : endpointsOf(learned)
    return { ...rest, endpoint: endpointNumber(endpoint ?? 1, endpoints, names) } as T
  }
  if (classes.includes(named)) return { ...rest, class: named } as T
  throw new Refusal(
    classes.length > 0
      ? `The log has no such class; give one of ${listed(classes.slice(0, listedEndpoints))}.`
      : 'The log was read without classes; import it again with classes (--class or --class-by).',
  )
}
