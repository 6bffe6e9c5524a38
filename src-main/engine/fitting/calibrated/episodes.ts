/** Finds the episodes that make a trace's latency: the runs of requests over which the longest backlogs build up. */
import { mean } from '../../statistics/moments'

/** Work is in mean service times, and time in mean interarrival times. */
export interface Episode {
  work: number
  /** The work that arrives in a unit of time. */
  rate: number
  /** The mean service time of its requests. */
  scale: number
  /** About how many such episodes the trace holds. */
  count: number
}

/** The rise of the busy period whose requests wait longest in all, at one worker. Without `service`, all work is equal. */
function worstEpisode(gaps: Float64Array, service: Float64Array | undefined, gapScale: number, load: number): Episode {
  const serviceScale = service ? 1 / mean(service) : 1
  // An area is the sum of the latencies in a busy period. Those over a fifth of the worst count as alike.
  const areas: number[] = []
  let worst = { area: 0, work: 1, time: 1, requests: 1 }
  let rise = worst
  let backlog = 0
  let peak = 0
  let area = 0
  let work = 0
  let time = 0
  let requests = 0
  for (let k = 0; k <= gaps.length; k++) {
    const gap = k < gaps.length ? gaps[k] * gapScale : Infinity
    backlog -= gap / load
    if (backlog <= 0) {
      if (area > 0.2 * worst.area) areas.push(area)
      if (area > worst.area) worst = { ...rise, area }
      backlog = peak = area = work = time = requests = 0
    } else time += gap
    const own = service ? service[k] * serviceScale : 1
    backlog += own
    work += own
    area += backlog
    requests++
    if (backlog > peak) {
      peak = backlog
      if (area > 0.01 * worst.area) rise = { area, work, time, requests }
    }
  }
  const alike = areas.filter((other) => other > 0.2 * worst.area)
  return {
    work: worst.work,
    // A lone large request takes no time to arrive.
    rate: worst.work / Math.max(worst.time, 0.002 * worst.work),
    scale: worst.work / worst.requests,
    count: alike.reduce((count, other) => count + other / worst.area, 0),
  }
}

/** The utilisations at which episodes are looked for, as shares of the highest that matters. */
const loadShares = [1, 0.88, 0.75, 0.6, 0.45, 0.3, 0.15, 0.06]

const maxEpisodes = 5
/** An episode of less work is left to the model's stream. */
const minWork = 5

const logDistance = (a: number, b: number): number => Math.abs(Math.log(a / b))

/** Within a factor of about 2.5 in work, or 1.6 in rate. */
const areAlike = (a: Episode, b: Episode): boolean =>
  logDistance(a.work, b.work) + 2 * logDistance(a.rate, b.rate) < 0.9

/** The worst episode at each of several utilisations up to `topLoad`, without repeats: the long and mild ones first. */
export function episodesOf(
  gaps: Float64Array,
  work: Float64Array | undefined,
  workers: number,
  topLoad: number,
): Episode[] {
  // One request holds up only one of several workers, however long it takes.
  const longest = work && workers > 1 ? Math.max(2, workers / 2) * mean(work) : Infinity
  const service = longest < Infinity ? work?.map((own) => Math.min(own, longest)) : work
  const gapScale = 1 / mean(gaps)
  const episodes: Episode[] = []
  for (const share of loadShares) {
    const found = worstEpisode(gaps, service, gapScale, share * topLoad)
    if ((found.work > minWork || episodes.length === 0) && !episodes.some((other) => areAlike(other, found)))
      episodes.push(found)
  }
  // Of too many, those in the middle go: they lie close to their neighbours.
  while (episodes.length > maxEpisodes) episodes.splice(episodes.length >> 1, 1)
  return episodes
}
