/** Learns what a server's requests wait for from their arrivals and durations. docs/methods-server.md has the method. */
import type {
  Alternative,
  Caveat,
  Comparison,
  KnownServer,
  LearnedServer,
  LearnedSlowPeriod,
} from '@shared/learned-server'
import { Refusal } from '@shared/refusal'
import { sizeOf, workRateOf, type Server } from '@shared/server'
import { sum } from '../linalg/vector'
import { mean } from '../statistics/moments'
import { drifted, driftOf, unlimitedAlternative } from './alternatives'
import { learnBalancer } from './balancer'
import { baselineOf, slowLevel, type Baseline } from './baseline'
import { boundOf, caveatsOf, wantedRequests } from './caveats'
import { evidenceOf, holdoutCheck, replayCheck, summaryOf } from './checks'
import { describeEndpoints } from './endpoints'
import { inquiryOf, investigate, sampleOf, scanOf, type Findings, type Inquiry } from './inquiry'
import { fate, fatesOf, gather, rowsWhere, servedOf, spanOf, type ServerLog } from './log'
import { recover } from './recover'
import { isCoarse } from './trials'
import { poolAlternatives, verdictOf, type Verdict } from './verdict'

function layoutOf({ served }: Baseline, known: KnownServer): Server {
  const nodes = known.nodes ?? served.nodeCount
  const learned = nodes === served.nodeCount ? learnBalancer(served) : 'round-robin'
  return {
    limit: { kind: 'unknown' },
    nodes,
    balancer: nodes === 1 ? 'shared' : (known.balancer ?? learned),
    queueLimit: null,
  }
}

/** For a log in which no limit can be looked for. A pool that the user gave needs no search. */
function blindVerdict(inquiry: Inquiry, known: KnownServer): Verdict {
  const { baseline, layout } = inquiry
  const none = unlimitedAlternative(layout)
  const drift = driftOf(baseline)
  const verdict = { fit: null, shown: false, caveats: [] }
  if (!known.size) return { ...verdict, alternatives: [none, drifted(none, -1, drift), drifted(none, 1, drift)] }
  const scan = (known.kind ?? 'pool') === 'pool' && scanOf(inquiry, known.size)
  if (scan) return { ...verdict, alternatives: poolAlternatives(inquiry, scan) }
  throw new Refusal(
    'This log is too short, sampled or coarsely timed to show how much of a request needs that limit; give a few thousand successive lines timed in milliseconds.',
  )
}

/** Whether the log by itself fits another server far better than the one that was given. */
function contradiction(inquiry: Inquiry, known: KnownServer, given: Verdict, findings: Findings): Caveat[] {
  const layout = layoutOf(inquiry.baseline, {})
  const isRenumbered = layout.nodes > 1 && layout.nodes !== inquiry.layout.nodes
  if (!known.kind && !known.size && !isRenumbered) return []
  const freely = isRenumbered ? inquiryOf(inquiry.baseline, { ...inquiry, layout }) : inquiry
  const freeFindings = investigate(freely, {})
  const free = verdictOf(freely, freeFindings, {})
  const [{ server: found }, { server: used }] = [free.alternatives[0], given.alternatives[0]]
  const differs = found.limit.kind !== used.limit.kind || sizeOf(found.limit) !== sizeOf(used.limit)
  const distanceOf = ({ fit }: Verdict, { unlimited }: Findings): number => fit?.distance ?? unlimited
  const gainOf = ({ fit }: Verdict, { scan }: Findings): number =>
    (fit?.split === 'constant-outside' && scan?.best.gain) || 0
  const isWorse =
    distanceOf(given, findings) > 1.5 * distanceOf(free, freeFindings) + 25 ||
    (given.fit?.split === 'constant-outside' && gainOf(given, findings) < gainOf(free, freeFindings) - 10)
  return isRenumbered || (differs && isWorse) ? [{ kind: 'contradicts-known', known, found }] : []
}

function decide(inquiry: Inquiry, known: KnownServer): Verdict {
  const findings = investigate(inquiry, known)
  const verdict = verdictOf(inquiry, findings, known)
  return { ...verdict, caveats: [...contradiction(inquiry, known, verdict, findings), ...verdict.caveats] }
}

/** The slow periods are taken to have slowed the work too if that gives back the measured latency, and does so better. */
function withSlowPeriods(sample: Baseline, best: Alternative): Alternative {
  if (best.slowPeriods === 'everywhere' || sample.segments.every(({ level }) => level <= slowLevel)) return best
  const everywhere: Alternative = { ...best, slowPeriods: 'everywhere' }
  const [outside, slowed] = [best, everywhere].map((own) => replayCheck(sample, own, recover(sample, own)))
  const errorOf = ({ measured, modelled }: Comparison): number =>
    Math.abs(modelled.meanResponse - measured.meanResponse)
  return slowed.agrees && errorOf(slowed) < errorOf(outside) ? everywhere : best
}

function slowPeriodsOf({ served: { arrivals }, segments }: Baseline): LearnedSlowPeriod[] {
  return segments
    .filter(({ level }) => level > slowLevel)
    .map(({ from, to, level }) => ({ start: arrivals[from], end: arrivals[to - 1], factor: Math.exp(level) }))
}

const extremes = (values: number[]): [number, number] => [Math.min(...values), Math.max(...values)]

/** Refuses a log with fewer than 30 durations. Any other gets a server, whose limit may be unknown. */
export function learnServer(log: ServerLog, known: KnownServer = {}, seed = 1): LearnedServer {
  const fates = fatesOf(log)
  const whole = baselineOf(servedOf(log, fates))
  const sample = sampleOf(whole)
  const inquiry = inquiryOf(sample, { layout: layoutOf(sample, known), closed: !!log.closed, seed })
  const logCaveats = caveatsOf(log, fates, whole)
  const isBlind =
    6 * sample.levels.length < wantedRequests(sample) ||
    logCaveats.some(({ kind }) => kind === 'sampled-log' || kind === 'coarse-durations')
  const verdict = isBlind ? blindVerdict(inquiry, known) : decide(inquiry, known)
  const caveats = [...verdict.caveats, ...logCaveats]

  const chosen = withSlowPeriods(sample, verdict.alternatives[0])
  const { server } = chosen
  if (chosen.shared) caveats.push({ kind: 'shared-limit', nodes: inquiry.layout.nodes })
  const requests = recover(whole, chosen)
  const meanWork = mean(requests.work)
  const counted = rowsWhere(fates.length, (row) => fates[row] !== fate.longLived)
  const timed = counted.filter((row) => fates[row] !== fate.withoutDuration)
  const rate = counted.length / spanOf(log.arrivals)
  const passing = counted.filter((row) => fates[row] !== fate.bypassed).length / counted.length
  const busiest = caveats.find((caveat) => caveat.kind === 'uneven-nodes')?.busiest ?? 1
  const offered =
    rate * passing * meanWork * (server.nodes > 1 && server.balancer !== 'least-connections' ? busiest : 1)
  const utilization = chosen.utilization === null ? null : offered / workRateOf(server)

  // The alternatives were fitted on the sample, which may be busier than the whole log.
  const scale =
    offered /
    (chosen.utilization === null
      ? sum(sample.served.durations) / spanOf(sample.served.arrivals)
      : chosen.utilization * workRateOf(server))
  const totalWeight = sum(verdict.alternatives.map(({ weight }) => weight))
  const alternatives = [chosen, ...verdict.alternatives.slice(1)].map((alternative) => ({
    ...alternative,
    utilization: alternative.utilization === null ? null : alternative.utilization * scale,
    weight: alternative.weight / totalWeight,
  }))
  const limits = alternatives.flatMap((own) =>
    own.utilization === null ? [] : { ...own, utilization: own.utilization },
  )
  const utilizationRange = utilization === null ? null : extremes(limits.map((limit) => limit.utilization))
  const ofKind = (kind: string): Alternative[] =>
    utilization === null ? [] : limits.filter((own) => own.server.limit.kind === kind)
  const weightOf = (kind: string): number => sum(ofKind(kind).map(({ weight }) => weight))
  const sizeRange =
    utilization === null ? null : extremes(ofKind(server.limit.kind).map((own) => sizeOf(own.server.limit)))

  const replay = replayCheck(whole, chosen, requests)
  const holdout = isBlind || log.closed || isCoarse(sample) ? null : holdoutCheck(inquiry, verdict)
  const has = (...kinds: Caveat['kind'][]): boolean => caveats.some(({ kind }) => kinds.includes(kind))
  const isClear =
    weightOf(server.limit.kind) > 0.95 &&
    sizeRange?.[0] === sizeRange?.[1] &&
    !has('rough-fit', 'unseen-cause', 'short-log')
  const isHigh = isClear && replay.agrees && holdout?.agrees !== false
  return {
    server,
    best: alternatives[0],
    alternatives,
    kinds: { pool: weightOf('pool'), cores: weightOf('cores'), stage: weightOf('stage') },
    confidence:
      !verdict.shown || has('contradicts-known') || (has('rough-fit') && has('unseen-cause'))
        ? 'low'
        : isHigh
          ? 'high'
          : 'medium',
    sizeRange,
    endpoints: describeEndpoints(whole.served, requests),
    meanWork,
    meanOutside: mean(requests.outside),
    utilization,
    utilizationRange,
    maxRate: utilization === null ? null : rate / utilization,
    maxRateRange: utilizationRange && [rate / utilizationRange[1], rate / utilizationRange[0]],
    measured: {
      ...summaryOf(gather(log.durations, timed, new Float64Array(timed.length))),
      requests: timed.length,
      rate,
    },
    bound: utilization === null ? boundOf(whole, rate, has('unseen-cause') ? [] : limits) : null,
    evidence: evidenceOf(inquiry, verdict),
    replay,
    holdout,
    slowPeriods: slowPeriodsOf(whole),
    caveats,
  }
}
