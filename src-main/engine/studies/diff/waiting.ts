/**
 * Decides what waiting to take off each side's latencies. Two servers that were learned apart differ by chance, even in
 * kind, and that alone would show as a change of work. So the server of the busier side, where the limit shows best, is
 * used for both, unless the other log speaks against it.
 */
import type { StudiedServer } from '@shared/learned-server'
import { sizeOf } from '@shared/server'
import { forBoth, sideNames, type Both, type SideName, type DiffAnswer } from '@shared/studies/diff/schema'
import { wouldShowLimit } from '@shared/studies/server/wording'
import { endpointMeans } from '../../server/baseline'
import { fatesOf, servedOf } from '../../server/log'
import { countQuantile, inFlightAtArrival } from '../../server/timeline'
import { mean } from '../../statistics/moments'
import { serverLogOf, type TraceRows } from '../server/learn'
import { ownTimesOn, type OwnTimes } from './own-times'

export interface LearnedSide {
  rows: TraceRows
  /** Absent if the side has too few durations to learn from. */
  learned?: StudiedServer
}

export interface Waiting {
  from: DiffAnswer['waitingFrom']
  /** The server whose waiting was taken off each side; null where no limit is known. */
  servers: Both<StudiedServer | null>
  own: Both<OwnTimes>
}

export const otherSide = (side: SideName): SideName => (side === 'before' ? 'after' : 'before')

const withLimit = (learned?: StudiedServer): StudiedServer | null => (learned && !learned.bound ? learned : null)

const isExactPool = ({ best }: StudiedServer): boolean => best.split === 'constant-outside'

/** Two learned max throughputs of one server can differ by this factor. */
const chanceFactor = 1.35

/** Whether `other` shows a server of another size. `slower` is how many times as long its requests take by themselves. */
function contradicts(other: StudiedServer, reference: StudiedServer, slower: number): boolean {
  const [size, ownSize] = [reference, other].map(({ server }) => sizeOf(server.limit))
  const impliedMaxRate = (reference.maxRate ?? 0) / slower
  if (other.bound) {
    if (!wouldShowLimit(other)) return false
    if (isExactPool(reference) && other.bound.plausibleWorkers[0] > size) return true
    return (other.bound.minMaxRate ?? 0) > chanceFactor * impliedMaxRate
  }
  if (size === ownSize && other.server.nodes === reference.server.nodes) return false
  if (other.confidence === 'low') return false
  if (isExactPool(other) && isExactPool(reference)) return true
  if (other.server.limit.kind !== reference.server.limit.kind) return false
  return Math.abs(Math.log((other.maxRate ?? 0) / impliedMaxRate)) > Math.log(chanceFactor)
}

/** The durations, less the waits that the log itself gives. */
function asLogged({ columns: { durations = new Float32Array(), waits } }: TraceRows): OwnTimes {
  const times = Float64Array.from(durations, (duration, row) => Math.max(0, duration - (waits?.[row] || 0)))
  return { times, calibration: 1, perRequest: 0, noise: 1, modelError: 0 }
}

/** The busier side shows the limit best, unless its server does not give back its latency. */
const meritOf = (learned: StudiedServer | null): number =>
  (learned?.utilization ?? 0) * (learned?.replay.agrees ? 1 : 1e-6)

const ownTimeOf = ({ meanWork, meanOutside }: StudiedServer): number => meanWork + meanOutside

/** The nodes that the log names, or that the user gave. */
const nodeCountOf = ({ server, caveats }: StudiedServer): number =>
  caveats.find((caveat) => caveat.kind === 'shared-limit')?.nodes ?? server.nodes

/** Both sides must have durations. */
export function waitingOf(sides: Both<LearnedSide>, seed: number): Waiting {
  const limited = forBoth((side) => withLimit(sides[side].learned))
  const [busier] = sideNames.toSorted((a, b) => meritOf(limited[b]) - meritOf(limited[a]))
  const [reference, other] = [limited[busier], sides[otherSide(busier)].learned]
  if (!reference || !other) {
    const isLogged = sideNames.every((side) => sides[side].rows.columns.waits)
    const withoutWaits = ({ columns, summary }: TraceRows): TraceRows => ({
      summary,
      columns: { ...columns, waits: undefined },
    })
    const own = forBoth((side) => asLogged(isLogged ? sides[side].rows : withoutWaits(sides[side].rows)))
    return { from: isLogged ? 'log' : 'none', servers: forBoth(() => null), own }
  }
  const differs =
    nodeCountOf(other) !== nodeCountOf(reference) ||
    contradicts(other, reference, ownTimeOf(other) / ownTimeOf(reference))
  const servers = differs ? limited : forBoth(() => reference)
  const own = forBoth((side) => {
    const [{ rows }, server] = [sides[side], servers[side]]
    return server ? ownTimesOn(server.best, serverLogOf(rows), seed) : asLogged(rows)
  })
  return { from: differs ? 'each' : busier, servers, own }
}

/** The share of each side's requests, at least, that count as having come at a quiet moment. */
const quietShare = 0.05

/**
 * For sides that show no limit, and whose latency moved with their traffic: whether that was work all the same, and not
 * a queue that went unrecognised. It was if requests that found few others in flight changed by at least half as much.
 */
export function showsInQuietMoments(sides: Both<LearnedSide>, ratio: number): boolean {
  if (!sideNames.every((side) => sides[side].learned && wouldShowLimit(sides[side].learned))) return false
  const served = forBoth((side) => {
    const log = serverLogOf(sides[side].rows)
    return servedOf(log, fatesOf(log))
  })
  const found = forBoth((side) => inFlightAtArrival(served[side]))
  const few = Math.max(...sideNames.map((side) => countQuantile(found[side], quietShare)))
  // The latency of a side's quiet requests, over that of all its requests to the same endpoints.
  const relative = forBoth((side) => {
    const { durations, endpoints } = served[side]
    const means = endpointMeans(served[side], (k) => durations[k])
    const ofQuiet = (values: Float64Array): number => mean(values.filter((_, k) => found[side][k] <= few))
    return ofQuiet(durations) / ofQuiet(Float64Array.from(endpoints, (endpoint) => means[endpoint]))
  })
  return Math.log((ratio * relative.after) / relative.before) / Math.log(ratio) > 0.5
}
