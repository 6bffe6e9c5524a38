/** Learns what a server's requests wait for from their arrivals and durations. docs/methods-server.md has the method. */
import type { Alternative, Caveat, KnownServer, LearnedServer, LearnedSlowPeriod } from '@shared/learned-server'
import { ignoreProgress } from '@shared/progress'
import { sizeOf, workRateOf, type Server } from '@shared/server'
import { sum } from '../linalg/vector'
import { watchesNodes } from '../simulation/balancers'
import { mean } from '../statistics/moments'
import { baselineOf, slowLevel, type Baseline } from './baseline'
import { boundOf, caveatsOf, wantedRequests } from './caveats'
import { blindChoice, decide, layoutOf } from './decide'
import { describeEndpoints } from './endpoints'
import { evidenceOf } from './evidence'
import { fitContextOf, sampleOf } from './fit-context'
import { holdoutCheck } from './holdout'
import { fate, fatesOf, gather, rowsWhere, servedOf, spanOf, type ServerLog } from './log'
import { loggedPoolChoice } from './logged-pool'
import { recover } from './recover'
import { replayCheck, summaryOf, withSlowPeriods } from './replay'
import { isCoarse } from './surrogates'

function slowPeriodsOf({ served: { arrivals }, segments }: Baseline): LearnedSlowPeriod[] {
  return segments
    .filter(({ level }) => level > slowLevel)
    .map(({ from, to, level }) => ({ start: arrivals[from], end: arrivals[to - 1], factor: Math.exp(level) }))
}

/** What the log measured, and the rate of the requests that pass through the limit. */
function measure(log: ServerLog, fates: Uint8Array): { measured: LearnedServer['measured']; passingRate: number } {
  const counted = rowsWhere(fates.length, (row) => fates[row] !== fate.longLived)
  const isAny =
    (...kinds: number[]) =>
    (row: number): boolean =>
      kinds.includes(fates[row])
  const timed = rowsWhere(fates.length, isAny(fate.served, fate.bypassed))
  const span = spanOf(log.arrivals)
  const summary = summaryOf(gather(log.durations, timed, new Float64Array(timed.length)))
  return {
    measured: { ...summary, requests: timed.length, rate: counted.length / span },
    passingRate: rowsWhere(fates.length, isAny(fate.served, fate.withoutDuration)).length / span,
  }
}

/** How many times an even share of the requests decides when the server saturates. */
function imbalanceOf({ nodes, balancer }: Server, caveats: Caveat[]): number {
  if (nodes === 1 || watchesNodes(balancer)) return 1
  return caveats.find((caveat) => caveat.kind === 'uneven-nodes')?.busiest ?? 1
}

/** The alternatives were fitted on a sample, which may be busier than the whole log, whose work a second is `offered`. */
function forWholeLog(alternatives: Alternative[], { served }: Baseline, offered: number): Alternative[] {
  const [{ utilization, server }] = alternatives
  const inSample =
    utilization === null ? sum(served.durations) / spanOf(served.arrivals) : utilization * workRateOf(server)
  const totalWeight = sum(alternatives.map(({ weight }) => weight))
  return alternatives.map((alternative) => ({
    ...alternative,
    utilization: alternative.utilization === null ? null : (alternative.utilization * offered) / inSample,
    weight: alternative.weight / totalWeight,
  }))
}

const extremes = (values: number[]): [number, number] => [Math.min(...values), Math.max(...values)]

type Doubts = Pick<
  LearnedServer,
  'kinds' | 'sizeRange' | 'utilization' | 'utilizationRange' | 'maxRate' | 'maxRateRange'
>

function doubtsOf(alternatives: Alternative[], rate: number): Doubts {
  const [{ utilization, server }] = alternatives
  if (utilization === null)
    return {
      kinds: { pool: 0, cores: 0, stage: 0 },
      sizeRange: null,
      utilization,
      utilizationRange: null,
      maxRate: null,
      maxRateRange: null,
    }
  const ofKind = (kind: string): Alternative[] => alternatives.filter((own) => own.server.limit.kind === kind)
  const weightOf = (kind: string): number => sum(ofKind(kind).map(({ weight }) => weight))
  const [low, high] = extremes(alternatives.map((own) => own.utilization ?? utilization))
  return {
    kinds: { pool: weightOf('pool'), cores: weightOf('cores'), stage: weightOf('stage') },
    sizeRange: extremes(ofKind(server.limit.kind).map((own) => sizeOf(own.server.limit))),
    utilization,
    utilizationRange: [low, high],
    maxRate: rate / utilization,
    maxRateRange: [rate / high, rate / low],
  }
}

const hasAny = (caveats: Caveat[], ...kinds: Caveat['kind'][]): boolean =>
  caveats.some(({ kind }) => kinds.includes(kind))

/** A closed test's fixed arrivals are no check of it, so its `replay` does not count here. */
function confidenceOf(
  { kinds, sizeRange, caveats, replay, holdout }: Omit<LearnedServer, 'confidence'>,
  closed: boolean,
): LearnedServer['confidence'] {
  if (!(closed || replay.agrees) || hasAny(caveats, 'contradicts-known')) return 'low'
  if (hasAny(caveats, 'rough-fit') && hasAny(caveats, 'unseen-cause')) return 'low'
  const standsOut = Math.max(...Object.values(kinds)) > 0.95 && sizeRange?.[0] === sizeRange?.[1]
  const isChecked = holdout?.agrees !== false
  return standsOut && isChecked && !hasAny(caveats, 'rough-fit', 'unseen-cause', 'short-log') ? 'high' : 'medium'
}

/** Refuses a log with fewer than 30 durations. Any other gets a server, whose limit may be unknown. */
export function learnServer(log: ServerLog, known: KnownServer = {}, seed = 1, report = ignoreProgress): LearnedServer {
  const done = (fraction: number): void => report({ stage: 'Learning the server', fraction })
  const fates = fatesOf(log)
  const whole = baselineOf(servedOf(log, fates))
  const sample = sampleOf(whole)
  const layout = layoutOf(sample, { ...known, balancer: known.balancer ?? (log.areJobs ? 'shared' : undefined) })
  const context = fitContextOf(sample, { layout, closed: !!log.closed, seed })
  done(0.15)
  const logCaveats = caveatsOf(log, fates, whole)
  const isBlind =
    6 * sample.levels.length < wantedRequests(sample) || hasAny(logCaveats, 'sampled-log', 'coarse-durations')
  const logged = log.sampled ? null : loggedPoolChoice(context, whole.served, known)
  const choice =
    logged ?? (isBlind ? blindChoice(context, known) : decide(context, known, (share) => done(0.2 + 0.55 * share)))
  done(0.8)
  const chosen = withSlowPeriods(sample, choice.alternatives[0])
  const caveats = [...choice.caveats, ...logCaveats]
  if (chosen.shared) caveats.push({ kind: 'shared-limit', nodes: context.layout.nodes })

  const { server } = chosen
  const requests = recover(whole, chosen)
  const meanWork = mean(requests.work)
  const { measured, passingRate } = measure(log, fates)
  const offered = passingRate * meanWork * imbalanceOf(server, caveats)
  const alternatives = forWholeLog([chosen, ...choice.alternatives.slice(1)], sample, offered)
  const learned = {
    server,
    best: alternatives[0],
    alternatives,
    ...doubtsOf(alternatives, measured.rate),
    endpoints: describeEndpoints(whole.served, requests),
    meanWork,
    meanOutside: mean(requests.outside),
    measured,
    // A log with waiting that no named limit explains rules nothing out.
    bound:
      chosen.utilization === null
        ? boundOf(whole, measured.rate, hasAny(caveats, 'unseen-cause', 'rises-with-traffic') ? [] : alternatives)
        : null,
    evidence: evidenceOf(context, choice.fit),
    replay: replayCheck(whole, chosen, requests),
    holdout: isBlind || log.closed || isCoarse(sample) ? null : holdoutCheck(context, choice),
    slowPeriods: slowPeriodsOf(whole),
    caveats,
  }
  return { ...learned, confidence: choice.shown ? confidenceOf(learned, context.closed) : 'low' }
}
