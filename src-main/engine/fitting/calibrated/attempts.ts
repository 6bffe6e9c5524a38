/** Which starts the calibration tries, in which order, and when it has tried enough. */
import { tuningLoads } from '@shared/accuracy'
import { range } from '../../linalg/vector'
import type { ResponsePoint } from '../../queues/model-curves'
import type { Episode } from './episodes'
import type { MultiScale } from './multi-scale'
import { withinNoise, type Checked, type Search } from './search'
import { episodeStart, layeredStart, spacedStart, trainStarts, withMarks, type TraceOutline } from './starts'
import type { CalibrationTarget } from './targets'

/** A worst error over this share of the tolerance is near enough to a miss to try special structures. */
export const nearMiss = 0.7

/** Poisson traffic with exponential service has 1. Far more comes from large bursts, and not from trains. */
const maxPacedVariability = 10

/** Whether the traffic is about as regular over long times as over short ones, or more so, as that of a load generator is. */
function isPaced(replay: readonly ResponsePoint[], topLoad: number): boolean {
  // Under Poisson arrivals this is the same at every utilisation (Pollaczek-Khinchine).
  const variability = (i: number): number => ((replay[i].mean - 1) * (1 - tuningLoads[i])) / tuningLoads[i]
  const top = tuningLoads.indexOf(topLoad)
  return variability(top) < Math.min(maxPacedVariability, 1.2 * variability(top >> 1))
}

/** A start, and the worst error of the best model so far above which it is tried. */
interface Attempt {
  start: MultiScale
  above: number
  firstRounds?: number
}

/** Starts that are made of the trace's episodes. The last ones leave out the longest, which may only be a run of the others. */
export function episodeAttempts(
  outline: TraceOutline,
  episodes: Episode[],
  above: number,
  isMarked = false,
): Attempt[] {
  const attempt = (startOf: typeof spacedStart, from: number): Attempt[] => {
    const used = episodes.slice(from)
    if (used.length === 0) return []
    const start = startOf(outline, used)
    return [{ start: isMarked ? withMarks(start, used) : start, above: from > 0 ? 1 : above }]
  }
  return [
    ...attempt(spacedStart, 0),
    ...attempt(episodeStart, 0),
    ...attempt(spacedStart, 1),
    ...attempt(spacedStart, 2),
  ]
}

/** Layers, then episodes, then trains of requests. A trace without `episodes` is too short to learn bursts from. */
export function plainAttempts(
  outline: TraceOutline & { replay: ResponsePoint[]; starts: number },
  episodes: Episode[],
  topLoad: number,
): Attempt[] {
  const trains = isPaced(outline.replay, topLoad) ? trainStarts(outline, episodes.length === 0) : []
  return [
    ...range(0, outline.starts).map((i) => ({ start: layeredStart(outline, i), above: withinNoise })),
    ...episodeAttempts(outline, episodes, withinNoise),
    ...trains.map((start) => ({ start, above: nearMiss, firstRounds: 10 })),
  ]
}

/** Develops the starts in turn, and keeps the best. After the first two, it stops if the error is over `hopeless` or the budget runs low. */
export function bestOf(
  search: Search,
  [first, ...attempts]: Attempt[],
  targets: CalibrationTarget[],
  hopeless = Infinity,
): Checked {
  let leader = search.settled(search.develop(first.start, targets))
  for (const [i, { start, above, firstRounds }] of attempts.entries())
    if (leader.worst > above && (i === 0 || (leader.worst <= hopeless && search.mayGoOn())))
      leader = search.challenge(leader, search.develop(start, leader.targets, firstRounds))
  return leader
}
