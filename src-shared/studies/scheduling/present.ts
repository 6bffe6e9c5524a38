/** Four scheduling policies side by side. */
import type { Item } from '..'
import type { Chart, Series } from '../../charts/chart'
import type { Presentation, Table } from '../../presentation'
import { disciplines, type Discipline, type ResponseSummary } from '../../scenario/simulation'
import { formatNumber, formatPercent, formatSeconds, type Unit } from '../../units'
import { capitalized, counted, listed, sentences } from '../../wording'
import { atStudyLoad, intervalText, loadAxis, workloadNotes } from '../wording'
import {
  policyName,
  type PolicyOutcome,
  type RequestClass,
  type SchedulingAnswer,
  type SchedulingSettings,
} from './schema'

const colours: Record<Discipline, Series['colour']> = { fcfs: 'ink', ps: 0, srpt: 2, priority: 3 }

const measures = {
  mean: { name: 'Mean latency', unit: 'seconds' },
  p99: { name: 'p99 latency', unit: 'seconds' },
  variance: { name: 'Variance (s²)', unit: 'number' },
} as const satisfies Record<string, { name: string; unit: Unit }>
type Measure = keyof typeof measures

const nameOf = (discipline: Discipline, { preemptive }: SchedulingSettings): string =>
  policyName({ discipline, preemptive })

export function className(classes: RequestClass[], k: number): string {
  const [{ label, upTo }, from] = [classes[k], classes[k - 1]?.upTo]
  if (label !== null) return label
  if (upTo === null) return from ? `Over ${formatSeconds(from)}` : 'All requests'
  return from ? `${formatSeconds(from)} to ${formatSeconds(upTo)}` : `Up to ${formatSeconds(upTo)}`
}

/** `only` picks a class; the charts are of all requests without it. */
function measureChart({ result, settings }: Item<'scheduling'>, measure: Measure, only?: number): Chart {
  const { name, unit } = measures[measure]
  const summaryOf = ({ overall, classes }: PolicyOutcome): ResponseSummary | null =>
    only === undefined ? overall : classes[only]
  return {
    title: `${name} against utilisation${only === undefined ? '' : `: ${className(result.classes, only)}`}`,
    x: loadAxis,
    y: { label: name, unit, log: true },
    series: disciplines.map((discipline) => ({
      name: capitalized(nameOf(discipline, settings)),
      points: result.loads.map(({ load, policies }) => [
        load,
        summaryOf(policies[discipline])?.[measure].value || null,
      ]),
      colour: colours[discipline],
    })),
    marks: [{ axis: 'x', value: result.load }],
  }
}

function byClassChart({ result, settings }: Item<'scheduling'>): Chart {
  const { policies } = atStudyLoad(result)
  return {
    title: 'Who gains and who pays',
    caption: `The mean latency of each class at ${formatPercent(result.load)} utilisation.`,
    x: { label: 'Class', unit: 'number', categories: result.classes.map((_, k) => className(result.classes, k)) },
    y: { label: 'Mean latency', unit: 'seconds', log: true },
    series: disciplines.map((discipline) => ({
      name: capitalized(nameOf(discipline, settings)),
      points: policies[discipline].classes.map((summary, k) => [k, summary?.mean.value ?? null]),
      style: 'markers',
      colour: colours[discipline],
    })),
  }
}

function against(value: number, before: number): string {
  if (Math.abs(value / before - 1) < 0.02) return 'about the same'
  if (value > before && value < 2 * before) return `${formatPercent(value / before - 1)} longer`
  if (value > before) return `${formatNumber(value / before, 2)} times as long`
  return value < before / 2
    ? `${formatNumber(before / value, 2)} times shorter`
    : `${formatPercent(1 - value / before)} shorter`
}

function findings({ result, settings }: Item<'scheduling'>): string[] {
  const [{ policies }, { classes, load }] = [atStudyLoad(result), result]
  const value = (discipline: Discipline, measure: Measure): number => policies[discipline].overall[measure].value
  const best = (measure: Measure): Discipline =>
    disciplines.reduce((a, b) => (value(b, measure) < 0.99 * value(a, measure) ? b : a))
  const gain = (discipline: Discipline, measure: Measure): string =>
    `${formatSeconds(value(discipline, measure))}${discipline === 'fcfs' ? '' : `, ${against(value(discipline, measure), value('fcfs', measure))}`}`
  const boundaries = classes.flatMap(({ upTo }) => (upTo === null ? [] : [formatSeconds(upTo)]))
  const [first, last] = (['fcfs', 'priority'] as const).map(
    (discipline) => policies[discipline].classes.at(-1)?.mean.value,
  )
  const split =
    boundaries.length > 0 ? `split at service times of ${listed(boundaries)}` : 'by label, the shortest first'
  return sentences(
    `At ${formatPercent(load)} utilisation on ${counted(settings.servers, 'worker')}, a request takes ${gain('fcfs', 'mean')} on average in order of arrival (FCFS). ${best('mean') === 'fcfs' ? 'No other policy shortens that.' : `The best mean comes from ${nameOf(best('mean'), settings)}: ${gain(best('mean'), 'mean')}.`}`,
    `The best p99 comes from ${nameOf(best('p99'), settings)}: ${gain(best('p99'), 'p99')}. The lowest variance comes from ${nameOf(best('variance'), settings)}.`,
    classes.length > 1 &&
      `With ${classes.length} priority classes, ${split}, the mean is ${gain('priority', 'mean')}.${first && last ? ` The last class (${formatPercent(classes[classes.length - 1].share)} of requests) takes ${formatSeconds(last)}, against ${formatSeconds(first)} under FCFS.` : ''}`,
    `Processor sharing, which needs no knowledge of sizes, gives a mean of ${gain('ps', 'mean')}.`,
  )
}

function policyTable({ result, settings }: Item<'scheduling'>): Table {
  return {
    title: `The policies at ${formatPercent(result.load)} utilisation`,
    columns: [
      { label: 'Policy' },
      ...Object.values(measures).flatMap(({ name, unit }) => [{ label: name, unit }, { label: '95% interval' }]),
    ],
    rows: disciplines.map((discipline) => [
      capitalized(nameOf(discipline, settings)),
      ...(Object.keys(measures) as Measure[]).flatMap((measure) => {
        const estimate = atStudyLoad(result).policies[discipline].overall[measure]
        return [estimate.value, intervalText(estimate, measures[measure].unit)]
      }),
    ]),
  }
}

function classTable({ result, settings }: Item<'scheduling'>): Table {
  const { policies } = atStudyLoad(result)
  return {
    title: 'Each class under each policy',
    columns: [
      { label: 'Class' },
      { label: 'Policy' },
      ...Object.values(measures).map(({ name, unit }) => ({ label: name, unit })),
    ],
    rows: result.classes.flatMap((_, k) =>
      disciplines.map((discipline) => [
        className(result.classes, k),
        capitalized(nameOf(discipline, settings)),
        ...(Object.keys(measures) as Measure[]).map(
          (measure) => policies[discipline].classes[k]?.[measure].value ?? null,
        ),
      ]),
    ),
  }
}

function priorityTable(result: SchedulingAnswer): Table {
  const { policies, reducedCapacity, mergedClasses } = atStudyLoad(result)
  const formulas = [
    ...(mergedClasses ? [{ label: 'Formula: classes merged', ...mergedClasses }] : []),
    ...(reducedCapacity ? [{ label: 'Formula: reduced capacity', ...reducedCapacity }] : []),
  ]
  return {
    title: 'The priority classes, highest first',
    caption:
      formulas.length > 0
        ? 'The formulas approximate the mean latency. "Reduced capacity" leaves out the higher work that an arrival finds.'
        : undefined,
    columns: [
      { label: 'Class' },
      { label: 'Requests', unit: 'percent' },
      { label: 'Work', unit: 'percent' },
      ...['Mean service time', 'Simulated mean', ...formulas.map(({ label }) => label)].map((label) => ({
        label,
        unit: 'seconds' as const,
      })),
    ],
    rows: [
      ...result.classes.map(({ share, workShare, meanService }, k) => [
        className(result.classes, k),
        share,
        workShare,
        meanService,
        policies.priority.classes[k]?.mean.value ?? null,
        ...formulas.map(({ classes }) => classes[k]),
      ]),
      [
        'All',
        1,
        1,
        result.classes.reduce((total, { share, meanService }) => total + share * meanService, 0),
        policies.priority.overall.mean.value,
        ...formulas.map(({ overall }) => overall),
      ],
    ],
  }
}

export function presentScheduling(item: Item<'scheduling'>, only?: number): Presentation {
  const { result, settings } = item
  return {
    findings: findings(item),
    warnings: sentences(
      ...result.warnings,
      ...result.workload.warnings,
      result.workload.service.law &&
        'The service times were drawn at random, not measured, so the gains from scheduling by size are those of that distribution and not of your requests.',
    ),
    charts: [
      ...(Object.keys(measures) as Measure[]).map((measure) => measureChart(item, measure, only)),
      byClassChart(item),
    ],
    tables: [policyTable(item), priorityTable(result), classTable(item)],
    notes: sentences(
      "Each policy is simulated on the log's own requests. Intervals come from 20 consecutive batches, and are too narrow when the traffic drifts.",
      "SRPT serves the request with the least work left. It and classes by size need each request's service time when it arrives. Switching between requests is taken to cost nothing.",
      settings.classes === 'fastest' &&
        'The suggested boundaries give the lowest mean latency under Poisson arrivals at this utilisation.',
      ...workloadNotes(result.workload),
    ),
  }
}
