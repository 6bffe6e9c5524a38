/** Compares two sets of requests: what was measured, each request's own work, the cause, and the headroom. */
import { clamp } from '@shared/clamp'
import { finiteOrNull } from '@shared/finite'
import type { OnProgress } from '@shared/progress'
import { isClear } from '@shared/studies/diff/changes'
import type { Pair } from '@shared/studies/diff/matching'
import { changeKeys, forBoth, percentileLevels, sideNames } from '@shared/studies/diff/schema'
import type { Both, ChangeKey, DiffAnswer, DiffSide, Ratio, SideOrigin } from '@shared/studies/diff/schema'
import type { Target } from '@shared/target'
import { formatPercent, formatSeconds } from '@shared/units'
import { dot, range, sum } from '../../linalg/vector'
import { asLogged } from '../../statistics/grouped-latency'
import { searchSorted } from '../../statistics/sort-order'
import { BatchBootstrap } from './bootstrap'
import { causeOf, waitingLog } from './cause'
import { capacitiesOf, headroomOf } from './headroom'
import { Measures, type Doubt } from './measures'
import { per, tallyOf, type Tally } from './tally'
import { timeOutOf } from './time-out'
import { showsInQuietMoments, waitingOf, type LearnedSide, type Waiting } from './waiting'

export interface SideInput extends LearnedSide {
  origin: SideOrigin
}

export interface DiffInput extends Both<SideInput> {
  /** Null if the endpoints cannot be matched. */
  pairs: Pair[] | null
  target: Target | null
  seed: number
}

export type Comparison = Omit<DiffAnswer, 'matching' | 'serverGiven' | 'gates' | 'warnings'>

const maxBatches = 20
const minBatches = 5
const minBatchSize = 20
const rateSlots = 30
/** The error of a change in work between two servers that were learned apart, as a logarithm. */
const errorApart = 0.03
/** Waiting beyond this logarithm of latency over work is a standing queue, which adds no more error. */
const maxWaitingLog = 1.5

/** As in the overview, a whole trace covers the span between its timestamps as written. */
function secondsOf({ rows: { columns, summary }, origin: { window } }: SideInput): number {
  const isWhole = columns.times.length >= summary.records && !summary.countInterval
  return isWhole ? (summary.span * columns.times.length) / summary.records : window.end - window.start
}

function ratesOf({ rows: { columns }, origin: { window } }: SideInput): number[] {
  const slot = (window.end - window.start) / rateSlots
  const edges = range(0, rateSlots + 1).map((k) =>
    searchSorted(columns.times, window.start + k * slot, k === rateSlots),
  )
  return range(0, rateSlots).map((k) => (edges[k + 1] - edges[k]) / slot)
}

type Measured = Omit<DiffSide, keyof ReturnType<typeof headroomOf>>

function measuredOf(side: SideInput, { all, seconds, quantile }: Tally, whole: Float64Array): Measured {
  const logged = (value: number): number | null => finiteOrNull(asLogged(value))
  const meanWait = finiteOrNull(per(all, 'wait', 'worked', whole))
  return {
    ...side.origin,
    requests: sum(all.requests),
    rate: sum(all.requests) / sum(seconds),
    errorShare: side.rows.columns.statuses ? per(all, 'errors', 'requests', whole) : null,
    meanResponse: logged(per(all, 'latency', 'timed', whole)),
    p50: logged(quantile(0.5, whole)),
    p95: logged(quantile(0.95, whole)),
    p99: logged(quantile(0.99, whole)),
    meanWork: finiteOrNull(per(all, 'work', 'worked', whole)),
    meanWait: meanWait && Math.max(0, meanWait),
    users: side.learned?.closed?.users ?? null,
    percentiles: percentileLevels.flatMap((level) => logged(quantile(level, whole)) ?? []),
    rates: ratesOf(side),
  }
}

/** The more the two sides differ in their waiting, the more a change in work rests on the server's model. */
function doubtOfWork({ from, own }: Waiting, measured: Both<Measured>): Doubt {
  const [before, after] = sideNames.map((side) => Math.min(maxWaitingLog, waitingLog(measured[side])))
  const modelError = Math.max(own.before.modelError, own.after.modelError)
  return {
    noise: (own.before.noise + own.after.noise) / 2,
    error: Math.hypot(modelError * (after - before), from === 'each' ? errorApart : 0),
  }
}

/** Why a time-out hides the work, if one does. */
function timeOutReason(input: DiffInput): string | false {
  for (const side of sideNames.toReversed()) {
    const timeOut = timeOutOf(input[side].rows)
    if (timeOut)
      return `In the log ${side}, ${formatPercent(timeOut.share)} of the requests end at about ${formatSeconds(timeOut.seconds)}, as at a time-out, so their work is not known.`
  }
  return false
}

/** `whyNoWork` is the reason, if work was not told from waiting. */
function reasonsOf(
  { pairs, target }: DiffInput,
  answer: Omit<Comparison, 'reasons'>,
  whyNoWork: string | false,
): DiffAnswer['reasons'] {
  const lacking = (key: 'meanResponse' | 'errorShare', what: string): string | false => {
    const sides = sideNames.filter((side) => answer[side][key] === null)
    return sides.length > 0 && (sides.length > 1 ? `The logs have no ${what}.` : `The log ${sides[0]} has no ${what}.`)
  }
  const noLatency = lacking('meanResponse', 'durations')
  const noWork =
    noLatency ||
    whyNoWork ||
    (answer.change.meanWork === null && 'One side has no successful request that took any time.')
  const noMix = noWork || (pairs ? 'The logs have no endpoint in common.' : 'The endpoints cannot be matched.')
  const noLimit = noWork || 'The logs do not both show what limits the server.'
  const latency = noLatency || 'It is zero on one side.'
  const all: Record<keyof DiffAnswer['change'], string> = {
    ...{ rate: 'One side has no length.', meanResponse: latency, p50: latency, p95: latency, p99: latency },
    ...{ meanWork: noWork || '', sameMixWork: noMix, mix: noMix, maxRate: noLimit },
    errorShare: lacking('errorShare', 'statuses') || 'There were no errors before.',
  }
  const missed = target && sideNames.some((side) => !answer[side].targetHeadroom)
  const isClosed = sideNames.some((side) => answer[side].users)
  return {
    ...Object.fromEntries(Object.entries(all).filter(([key]) => answer.change[key as ChangeKey] === null)),
    ...(missed && {
      targetHeadroom: isClosed ? 'A closed load test has users, not a traffic that can grow.' : noLimit,
    }),
  }
}

export function studyDiff(input: DiffInput, report: OnProgress = () => {}): Comparison {
  const { pairs, target, seed } = input
  const fewest = Math.min(...sideNames.map((side) => input[side].rows.columns.times.length))
  const batches = clamp(Math.floor(fewest / minBatchSize), minBatches, maxBatches)
  const bootstrap = new BatchBootstrap(batches, seed)
  const talliesWith = (waiting: Waiting | null): Both<Tally> =>
    forBoth((side) => tallyOf(input[side].rows, batches, secondsOf(input[side]), waiting?.own[side].times))

  report({ stage: 'Separating waiting from work', fraction: 0 })
  const timeOut = timeOutReason(input)
  let waiting =
    !timeOut && sideNames.every((side) => input[side].rows.columns.durations) ? waitingOf(input, seed) : null
  let tallies = talliesWith(waiting)
  let measures = new Measures(tallies, bootstrap)
  const rate = measures.change(({ all, seconds }, weights) => dot(weights, all.requests) / dot(weights, seconds))
  const workOf = ({ all }: Tally, weights: Float64Array): number => per(all, 'work', 'worked', weights)
  const unexplained = waiting?.from === 'none' ? measures.change(workOf) : null
  const isInseparable =
    isClear(rate) &&
    isClear(unexplained) &&
    rate.ratio > 1 === unexplained.ratio > 1 &&
    !showsInQuietMoments(input, unexplained.ratio)
  if (isInseparable) {
    waiting = null
    tallies = talliesWith(null)
    measures = new Measures(tallies, bootstrap)
  }

  report({ stage: 'Resampling', fraction: 0.5 })
  const measured = forBoth((side) => measuredOf(input[side], tallies[side], bootstrap.whole))
  const doubt = waiting ? doubtOfWork(waiting, measured) : { noise: 1, error: 0 }
  const tick = Math.max(...sideNames.map((side) => input[side].rows.summary.durationTick ?? 0))
  // A percentile of rounded durations can be a whole tick off, however many there are.
  const percentile = (name: 'p50' | 'p95' | 'p99', level: number): Ratio | null =>
    measures.change(({ quantile }, weights) => quantile(level, weights), {
      noise: 1,
      error: Math.log1p(tick / Math.min(measured.before[name] ?? 0, measured.after[name] ?? 0)),
    })
  const meanWork = measures.change(workOf, doubt)
  const capacities = waiting && meanWork && capacitiesOf(input, waiting, meanWork)
  const ratios: Record<ChangeKey, Ratio | null> = {
    rate,
    meanResponse: measures.change(({ all }, weights) => per(all, 'latency', 'timed', weights)),
    p50: percentile('p50', 0.5),
    p95: percentile('p95', 0.95),
    p99: percentile('p99', 0.99),
    meanWork,
    ...measures.workAndMix(pairs ?? [], doubt),
    maxRate: capacities?.change ?? null,
  }
  const ofEach = <Value>(part: (ratio: Ratio) => Value): Record<ChangeKey, Value | null> =>
    Object.fromEntries(changeKeys.map((key) => [key, ratios[key] && part(ratios[key])])) as Record<ChangeKey, Value>
  const errorShares = forBoth((side) => measured[side].errorShare ?? NaN)
  const hasStatuses = forBoth((side) => errorShares[side] >= 0)

  report({ stage: 'Predicting the headroom', fraction: 0.7 })
  const compared = {
    change: { ...ofEach(({ ratio }) => ratio), errorShare: finiteOrNull(errorShares.after / errorShares.before) },
    intervals: ofEach(({ interval }) => interval),
    errors: hasStatuses.before && hasStatuses.after ? measures.errors() : null,
    ...forBoth((side) => ({
      ...measured[side],
      ...headroomOf(input[side], capacities?.servers[side] ?? null, target, seed),
    })),
    endpoints: measures.endpoints(pairs ?? [], doubt, hasStatuses),
    waitingFrom: waiting?.from ?? 'none',
    target,
  } satisfies Partial<Comparison>
  const burstiness = measures.change((tally, weights) => dot(weights, tally.burstiness))
  const answer = { ...causeOf(compared, burstiness), ...compared }
  const inseparable =
    isInseparable && 'Latency moved with the traffic, and the logs do not show how much of it is waiting.'
  return { ...answer, reasons: reasonsOf(input, answer, timeOut || inseparable) }
}
