import { sum } from 'simple-statistics'
import type { Item } from '..'
import type { KeyFigure, Presentation } from '../../presentation'
import { formatCount, formatNumber, formatPercent, formatValue } from '../../units'
import { counted, listed, sentences } from '../../wording'
import { headline } from '../figures'
import { mismatchSentence, serverText } from '../server/wording'
import { noScaleSentence } from '../time-scale'
import { fitCharts, distributionName, queueCharts, queuesOf } from './charts'
import type { HeavyTailsAnswer, HeavyQueue } from './schema'
import { shownTimes } from './shown-times'
import { comparisonTable, modelTable } from './tables'
import { tailIndexTables } from './tail-indices'

/** A fitted curve that is typically further than this factor from the measured one is called poor. */
const poorFit = { service: 3, bursts: 1.6 }

function tailFinding(result: HeavyTailsAnswer): string {
  const { tailIndex, heavy, load, meanService } = result
  const times = shownTimes(result)
  const lead = `Service times have a tail index of ${formatNumber(tailIndex)}`
  if (tailIndex <= 1)
    return `${lead}: their mean is infinite, so the queue has no steady state and every figure grows with the length of the run.`
  if (tailIndex > 2)
    return `${lead}: their variance is finite, so they are not heavy-tailed and the default models can describe them.`
  if (load !== null && load >= 1)
    return `${lead}, and the utilisation is ${formatPercent(load)}: the queue grows without end, and its mean latency is infinite.`
  const { steady } = heavy
  return `${lead}: their variance is infinite, and so is the mean latency in the long run. Plan by percentiles${steady ? `: at ${formatValue(load, 'percent')} utilisation of one worker${times.relative ? '' : ` and a mean service time of ${formatValue(meanService, 'seconds')}`}, 99% of requests wait under ${times.text(times.of(steady.p99Wait))}${steady.approximate ? ' (approximately)' : ''}` : ' and for a given length of time'}.`
}

/** The typical factor by which a model is off, either way. */
function distance({ errorFactors }: HeavyQueue): number {
  const logs = Object.values(errorFactors ?? {}).flatMap((factor) => (factor ? [Math.abs(Math.log(factor))] : []))
  return Math.exp(sum(logs) / logs.length)
}

function verdict({ reference, heavy, markovian }: HeavyTailsAnswer): string[] {
  if (!reference) return []
  const [near, far] = [heavy, markovian].sort((a, b) => distance(a) - distance(b))
  const referenceName = reference.name === 'Replay' ? 'replay' : `the ${reference.name} traffic`
  const off = (queue: HeavyQueue): string =>
    distance(queue) < 1.5
      ? formatPercent(Math.round(100 * (distance(queue) - 1)) / 100)
      : `a factor of ${formatNumber(distance(queue), 2)}`
  const factors = `typically off by ${off(near)}, against ${off(far)} for ${far.name}`
  return [
    distance(near) > 3
      ? `Neither model is close to ${referenceName}: ${near.name} is ${factors}.`
      : distance(far) < 1.2 * distance(near)
        ? `The two models are about as close to ${referenceName}: ${near.name} is ${factors}.`
        : `${near.name} is the closer to ${referenceName}: ${factors}.`,
  ]
}

function burstFinding({ bursts, arrival, load }: HeavyTailsAnswer): string[] {
  if (!bursts || arrival.kind !== 'n-burst' || (load ?? 1) >= 1) return []
  const { blowUpIndex: index, levelLoads } = bursts
  if (index === null)
    return [
      `Bursts alone never overload the server: with every source on, the utilisation is ${formatPercent(levelLoads[arrival.sources])}.`,
    ]
  return [
    `The blow-up index is ${index}: ${index === 1 ? 'one long burst raises' : 'that many long bursts at once raise'} the utilisation to ${formatPercent(levelLoads[index])}, and the queue grows for as long as that lasts.`,
  ]
}

/** The study has one worker, whatever the learned server has, and no time outside it. */
function oneWorkerWarnings({ workload, load }: HeavyTailsAnswer): string[] {
  if (!workload?.server) return []
  const { server, bound } = workload.server
  const work = bound ? 'the logged durations, in which no limit showed,' : "each request's learned work"
  return [
    `This study puts ${work} on one worker${load === null ? '' : ` at ${formatPercent(load)} utilisation`}, so its waits are not those of your server${bound ? '' : ` (${serverText(server)})`}.`,
  ]
}

function findingsOf(result: HeavyTailsAnswer): string[] {
  const peaks = queuesOf(result).map(([{ name, maxClients }]) => `${formatCount(maxClients.median)} (${name})`)
  return [
    headline(result.workload?.server && mismatchSentence(result.workload.server), tailFinding(result)),
    `In a run of ${formatCount(result.requests)} requests, the max in the system at once is typically ${listed(peaks)}.`,
    ...verdict(result),
    ...burstFinding(result),
    ...sentences(shownTimes(result).relative && noScaleSentence),
  ]
}

/** The queue is one worker at a chosen utilisation, so only a fitted tail index comes from the log. */
function figuresOf(result: HeavyTailsAnswer, isIndexGiven: boolean): KeyFigure[] {
  const { tailIndex, heavy, fit, requests } = result
  const times = shownTimes(result)
  const wait: KeyFigure[] = heavy.steady
    ? [
        {
          label: 'p99 wait',
          value: times.text(times.of(heavy.steady.p99Wait)),
          detail: 'on one worker',
          basis: 'assumed',
        },
      ]
    : []
  return [
    {
      label: 'Tail index',
      value: tailIndex,
      detail: 'heavy at 2 or less',
      basis: fit.service && !isIndexGiven ? 'learned' : 'assumed',
    },
    ...wait,
    {
      label: 'Max requests in the system',
      value: { value: heavy.maxClients.median, unit: 'count' },
      detail: `in a run of ${formatCount(requests)}`,
      basis: 'assumed',
    },
  ]
}

function fitWarnings({ fit: { service, bursts } }: HeavyTailsAnswer): string[] {
  return [
    ...(service && service.miss > poorFit.service
      ? [
          `The fitted service-time distribution is typically off by a factor of ${formatNumber(service.miss, 2)} in the tail, so these service times do not follow one power law; trust replay over the models.`,
        ]
      : []),
    ...(bursts && bursts.miss > poorFit.bursts
      ? [
          `The N-Burst source is typically off by a factor of ${formatNumber(bursts.miss, 2)} in burstiness; choose a steadier window, or a fitted model for the arrivals.`,
        ]
      : []),
  ]
}

export function presentHeavyTails({ result, settings }: Item<'heavy-tails'>): Presentation {
  const { heavy, markovian, reference, truncated, workload } = result
  return {
    findings: findingsOf(result),
    figures: figuresOf(result, settings.source.kind === 'trace' && settings.source.tailIndex !== undefined),
    warnings: [...oneWorkerWarnings(result), ...fitWarnings(result), ...result.warnings, ...(workload?.warnings ?? [])],
    charts: [...queueCharts(result), ...fitCharts(result)],
    tables: [...tailIndexTables(result), comparisonTable(result), modelTable(result)],
    ...(result.byTailIndex && { mainTables: 1 }),
    notes: [
      `Both models have one worker and get the same arrivals. G has ${distributionName(result)} service times; ME has the same mean and tail index, with the tail cut off after ${counted(truncated.phases, 'phase')}.`,
      ...[heavy, markovian].map(({ name, steady, reasons }) =>
        steady ? `The long run of ${name} is solved as ${steady.solver}.` : `${name}: ${reasons.steady}`,
      ),
      'A maximum grows with the length of a run, and so does an average whose long-run mean is infinite.',
      ...(workload && reference?.runs === 1
        ? [
            'The fitted tail goes on for ever, while real sizes have a largest value; the long run describes a future with requests larger than any in the log.',
            ...workload.notes,
          ]
        : workload
          ? ["The log has no service times, so replay pairs its arrivals with the G server's."]
          : reference
            ? ['The ON/OFF traffic is served by the G server too, with the same service times in each run.']
            : []),
    ],
  }
}
