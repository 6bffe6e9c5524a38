/** Each side's max throughput and headroom. On one server they differ only as the work and the traffic do. */
import { clamp } from '@shared/clamp'
import type { Alternative, Ranged, StudiedServer } from '@shared/learned-server'
import { isClear } from '@shared/studies/diff/changes'
import { forBoth, type Both, type DiffSide, type Interval, type Ratio } from '@shared/studies/diff/schema'
import type { Target } from '@shared/target'
import { Predictor } from '../../server/predict'
import { serverLogOf } from '../server/learn'
import { otherSide, type LearnedSide, type Waiting } from './waiting'

export interface Capacities {
  servers: Both<StudiedServer | null>
  /** Of the max throughput. */
  change: Ratio | null
}

/** A change of own time cannot leave less of the work at the limit than this. */
const minWorkLeft = 0.05

/**
 * How many times as much work at the limit the other side has, when its own times are `own` times those of the side
 * that `reference` was learned from. A pool's time outside is constant. For other limits the log does not show where a
 * change lies, so the interval runs from none of it at the limit to all of it, and the other side's own learned server
 * places the estimate.
 */
function workAtLimit(reference: StudiedServer, other: StudiedServer, own: Ratio): Ratio {
  const { share, split, server } = reference.best
  const allAtLimit = (ratio: number): number => Math.max(minWorkLeft, 1 + (ratio - 1) / share)
  const [low, high] = own.interval ?? [own.ratio, own.ratio]
  if (split === 'constant-outside')
    return { ratio: allAtLimit(own.ratio), interval: [allAtLimit(low), allAtLimit(high)] }
  const leastAtLimit = (ratio: number): number => (ratio > 1 ? (share > 0.9 ? ratio : 1) : Math.min(1, ratio / share))
  const ends = [low, high].flatMap((end) => [allAtLimit(end), leastAtLimit(end)])
  const interval: Interval = [Math.min(...ends), Math.max(...ends)]
  const isPlaced = isClear(own) && other.server.limit.kind === server.limit.kind && other.maxRate && reference.maxRate
  const placed = isPlaced && clamp((reference.maxRate ?? 0) / (other.maxRate ?? 1), ...interval)
  return { ratio: placed || own.ratio, interval }
}

/** `reference` as it stands under the other side's traffic and work. */
function carriedOver(
  reference: StudiedServer,
  other: StudiedServer,
  change: { work: number; own: number; calibration: number },
): StudiedServer {
  const busier = (change.work * other.measured.rate) / reference.measured.rate
  const alternatives = reference.alternatives.map((each): Alternative => ({
    ...each,
    share: Math.min(1, (each.share * change.work) / change.own),
    calibration: each.calibration * change.calibration,
    utilization: each.utilization && each.utilization * busier,
  }))
  const { maxRate, maxRateRange } = reference
  return {
    ...reference,
    measured: other.measured,
    closed: other.closed,
    alternatives,
    best: alternatives[0],
    utilization: alternatives[0].utilization,
    maxRate: maxRate && maxRate / change.work,
    maxRateRange: maxRateRange && [maxRateRange[0] / change.work, maxRateRange[1] / change.work],
  }
}

function learnedApart({ before, after }: Both<StudiedServer | null>): Ratio | null {
  if (!before?.maxRate || !after?.maxRate || !before.maxRateRange || !after.maxRateRange) return null
  return {
    ratio: after.maxRate / before.maxRate,
    interval: [after.maxRateRange[0] / before.maxRateRange[1], after.maxRateRange[1] / before.maxRateRange[0]],
  }
}

const inverse = ({ ratio, interval }: Ratio): Ratio => ({
  ratio: 1 / ratio,
  interval: interval && [1 / interval[1], 1 / interval[0]],
})

/** `meanWork` is the change in own time, whose relative interval that of the work at the limit follows. */
export function capacitiesOf(sides: Both<LearnedSide>, { from, servers, own }: Waiting, meanWork: Ratio): Capacities {
  if (from !== 'before' && from !== 'after') return { servers, change: learnedApart(servers) }
  const to = otherSide(from)
  const [reference, other] = [servers[from], sides[to].learned]
  if (!reference || !other) return { servers, change: null }
  const ratio = own.after.perRequest / own.before.perRequest
  const scaled = (end: number): number => (end * ratio) / meanWork.ratio
  const forward: Ratio = {
    ratio,
    interval: meanWork.interval && [scaled(meanWork.interval[0]), scaled(meanWork.interval[1])],
  }
  const ownChange = from === 'before' ? forward : inverse(forward)
  const work = workAtLimit(reference, other, ownChange)
  const calibration = own[to].calibration / own[from].calibration
  const carried = carriedOver(reference, other, { work: work.ratio, own: ownChange.ratio, calibration })
  return {
    servers: forBoth((side) => (side === from ? reference : carried)),
    change: from === 'before' ? inverse(work) : work,
  }
}

export function headroomOf(
  { rows, learned }: LearnedSide,
  server: StudiedServer | null,
  target: Target | null,
  seed: number,
): Pick<DiffSide, 'server' | 'replayAgrees' | 'utilization' | 'maxRate' | 'targetHeadroom'> {
  const maxRate: Ranged | null = server?.maxRateRange ? { estimate: server.maxRate, range: server.maxRateRange } : null
  const targetHeadroom =
    server && target && !server.closed
      ? new Predictor(server, { log: serverLogOf(rows) }, seed).headroom({
          statistic: target.metric === 'quantile' ? target.level : 'mean',
          seconds: target.limit,
        })
      : null
  return {
    server: server?.server ?? null,
    replayAgrees: !server || (server.replay.agrees && learned?.replay.agrees !== false),
    utilization: server?.utilization ?? null,
    maxRate,
    targetHeadroom,
  }
}
