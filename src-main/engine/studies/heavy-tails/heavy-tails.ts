/**
 * Compares N-Burst/G/1 (heavy-tailed service) with N-Burst/ME/1 (its truncated, matrix-exponential counterpart) on the
 * same arrivals, over many simulated runs (Nossenson and Attiya, section 5).
 */
import { tailIndexOf } from '@shared/distributions'
import { ignoreProgress, progressWithin, type OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import { infiniteBecause } from '@shared/scenario/heavy-tails'
import type { ErrorFactors, HeavyTailsAnswer, HeavyQueue } from '@shared/studies/heavy-tails/schema'
import { withTailIndex } from '@shared/studies/heavy-tails/tail-indices'
import { range } from '../../linalg/vector'
import { distributionMoments, processRate, toPh } from '../../models/convert'
import { phCurves } from '../../models/ph'
import { burstLevels } from '../../queues/heavy/mixture'
import { Random } from '../../simulation/random'
import { drawn, gapSampler } from '../../simulation/sampling'
import { heavyLongRun, markovianLongRun, noLongRun, type LongRun } from './long-run'
import { refuseEmptyBursts } from './on-off'
import { runPair, tailIndexRow, truncatedLike, type Pair } from './pairs'
import { overRuns, runFigures, summaryOf, waitGrid, type RunFigures, type RunSummary } from './runs'
import { runCount, serviceOfRun, heavySystemOf, type HeavyInput } from './system'

function errorFactors(reference: RunSummary, model: RunSummary): ErrorFactors {
  const factor = (field: keyof ErrorFactors): number | null =>
    model[field].median > 0 ? reference[field].median / model[field].median : null
  return { maxClients: factor('maxClients'), averageResponse: factor('averageResponse'), p99Wait: factor('p99Wait') }
}

export function studyHeavyTails(input: HeavyInput, report: OnProgress = ignoreProgress): HeavyTailsAnswer {
  const { settings } = input
  const { seed, servicePhases, tailIndices } = settings
  const system = heavySystemOf(input, progressWithin(report, 0, 0.3))
  const { arrival, service, requests, reference, warnings } = system
  if (arrival.kind === 'n-burst') refuseEmptyBursts(arrival.meanOn, arrival.peakRate)
  const tailIndex = tailIndexOf(service)
  if (tailIndex < 0.3) throw new Refusal('With a tail index under 0.3 one request outweighs all others; raise it.')
  const meanService = distributionMoments(service).mean
  if (tailIndices && settings.source.kind === 'trace')
    throw new Refusal('Several tail indices can be compared only without a log; leave out either them or the log.')
  const variants = (tailIndices ?? []).map((index) => ({
    index,
    service: withTailIndex(service, index),
    pairs: [] as Pair[],
  }))

  const count = runCount(requests)
  const referenceRuns: RunFigures[] = []
  const runs = range(0, count).map((run) => {
    const progress = (): void => report({ stage: 'Simulating', fraction: 0.3 + (0.4 * run) / count })
    const gaps = drawn(gapSampler(arrival, new Random(seed, 2000 + run)), requests, progress)
    const work = serviceOfRun(service, requests, seed, run)
    if (reference && (run === 0 || !reference.once)) referenceRuns.push(runFigures(reference.inputOf(run, work)))
    const pair = runPair(settings, service, { run, gaps, work })
    for (const { index, service: other, pairs } of variants)
      pairs.push(
        index === tailIndex
          ? pair
          : runPair(settings, other, { run, gaps, work: serviceOfRun(other, requests, seed, run) }),
      )
    return pair
  })
  const heavyRuns = runs.map((run) => run.heavy)
  const markovianRuns = runs.map((run) => run.markovian)
  const truncated = truncatedLike(service, servicePhases, overRuns(runs.map(({ average }) => average)).median)
  const waits = waitGrid([heavyRuns, markovianRuns, referenceRuns], truncated.mean / 10)

  const referenceSummary = reference ? summaryOf(referenceRuns, requests, waits) : null
  const queueOf = (name: string, figures: RunFigures[], longRun: LongRun): HeavyQueue => {
    const summary = summaryOf(figures, requests, waits)
    const hasReference = referenceSummary && figures !== referenceRuns
    const reasons = {
      ...longRun.reasons,
      ...(!hasReference && { errorFactors: 'There is nothing to check it against.' }),
    }
    return {
      name,
      ...summary,
      errorFactors: hasReference ? errorFactors(referenceSummary, summary) : null,
      ...longRun,
      reasons,
    }
  }
  const heavy = queueOf(
    `${system.name}/G/1`,
    heavyRuns,
    heavyLongRun(arrival, service, waits, progressWithin(report, 0.7, 0.9), warnings),
  )
  report({ stage: 'Solving the queue', fraction: 0.9 })
  const markovian = queueOf(
    `${system.name}/ME/1`,
    markovianRuns,
    meanService < Infinity
      ? markovianLongRun(arrival, truncated, waits)
      : noLongRun(
          "Its mean service time is taken from each run, and grows with the run's length, so it has no one steady state.",
        ),
  )
  const referenceLongRun = reference?.once
    ? noLongRun('A log is one finite run.')
    : noLongRun('It is only simulated.', heavy.reasons.meanResponse)

  const finite = meanService < Infinity
  const infiniteReason = infiniteBecause(
    `service times with a tail index of ${Number(tailIndex.toPrecision(3))} have no mean.`,
  )
  const { service: serviceFit, bursts: burstFit } = system.fit
  return {
    arrival,
    service,
    truncated,
    tailIndex,
    meanService: finite ? meanService : null,
    load: finite ? processRate(arrival) * meanService : null,
    requests,
    bursts: finite && arrival.kind === 'n-burst' ? burstLevels(arrival, meanService) : null,
    waits,
    reference: reference ? queueOf(reference.name, referenceRuns, referenceLongRun) : null,
    heavy,
    markovian,
    ...(tailIndices && { byTailIndex: variants.map(({ index, pairs }) => tailIndexRow(index, pairs)) }),
    fit: {
      service: serviceFit && { ...serviceFit, truncated: serviceFit.at.map(phCurves(toPh(truncated)).tail) },
      bursts: burstFit,
    },
    workload: input.workload?.info ?? null,
    reasons: {
      ...(!finite && {
        meanService: infiniteReason,
        load: infiniteReason,
        bursts: 'With an infinite mean service time, every level is overloaded.',
      }),
      ...(arrival.kind !== 'n-burst' && { bursts: 'The arrivals are not an N-Burst.' }),
      ...(!reference && {
        reference: 'The models were given by their parameters, so there is no traffic to check them against.',
      }),
    },
    warnings,
  }
}
