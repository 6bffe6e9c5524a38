/** Each endpoint's work and outside time in a few numbers, and requests drawn from them when the log is not at hand. */
import { sliceEdges, type LearnedEndpoint, type LearnedServer } from '@shared/learned-server'
import { range } from '../linalg/vector'
import type { Random } from '../simulation/random'
import { mean } from '../statistics/moments'
import { searchSorted } from '../statistics/sort-order'
import { gather, type Served } from './log'
import type { Recovered } from './recover'

const edges = Float64Array.from(sliceEdges)

/** The mean of each slice. A value that straddles an edge counts on both sides, so the slices keep the whole mean. */
function slicesOf(values: Float64Array): number[] {
  values.sort()
  return range(1, edges.length).map((slice) => {
    const [from, to] = [edges[slice - 1] * values.length, edges[slice] * values.length]
    let total = 0
    for (let k = Math.floor(from); k < to; k++) total += values[k] * (Math.min(to, k + 1) - Math.max(from, k))
    return total / (to - from)
  })
}

export function describeEndpoints(served: Served, { work, outside }: Recovered): LearnedEndpoint[] {
  const members = range(0, served.endpointCount).map((): number[] => [])
  served.endpoints.forEach((endpoint, k) => members[endpoint].push(k))
  return members.flatMap((places, endpoint) => {
    if (places.length === 0) return []
    const [durations, works, outsides] = [served.durations, work, outside].map((values) =>
      gather(values, places, new Float64Array(places.length)),
    )
    return {
      endpoint,
      share: places.length / work.length,
      meanResponse: mean(durations),
      meanWork: mean(works),
      meanOutside: mean(outsides),
      work: slicesOf(works),
      outside: slicesOf(outsides),
    }
  })
}

/** The value at the probability `u`: it rises through each slice round its mean, without passing a neighbour's half. */
function valueAt(slices: number[], u: number): number {
  const slice = searchSorted(edges, u) - 1
  const value = slices[slice]
  const halfWidth = Math.min(value - (slices[slice - 1] ?? 0), (slices[slice + 1] ?? Infinity) - value) / 2
  return value + halfWidth * ((2 * (u - edges[slice])) / (edges[slice + 1] - edges[slice]) - 1)
}

export interface DrawnRequests extends Recovered {
  endpoints: Uint16Array
}

/**
 * Independent requests in the learned mix of endpoints. With `given`, each request is of that endpoint, if it is a
 * learned one.
 */
export function drawRequests(
  learned: Pick<LearnedServer, 'endpoints'> & { best: Pick<LearnedServer['best'], 'split'> },
  count: number,
  random: Random,
  given?: ArrayLike<number>,
): DrawnRequests {
  let total = 0
  const cumulative = Float64Array.from(learned.endpoints, ({ share }) => (total += share))
  const byNumber = new Map(learned.endpoints.map((endpoint) => [endpoint.endpoint, endpoint]))
  const drawn = { work: new Float64Array(count), outside: new Float64Array(count), endpoints: new Uint16Array(count) }
  for (let k = 0; k < count; k++) {
    const { endpoint, work, outside } =
      (given && byNumber.get(given[k])) ?? learned.endpoints[searchSorted(cumulative, total * random.uniform())]
    const u = random.uniform()
    drawn.endpoints[k] = endpoint
    drawn.work[k] = valueAt(work, u)
    drawn.outside[k] = valueAt(outside, learned.best.split === 'proportional' ? u : random.uniform())
  }
  return drawn
}
