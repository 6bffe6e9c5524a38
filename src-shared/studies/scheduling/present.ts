/** Four scheduling policies side by side. */
import { sum } from 'simple-statistics'
import type { Item } from '..'
import type { Chart, Series } from '../../charts/chart'
import type { KeyFigure, Presentation, Table } from '../../presentation'
import { disciplines, type Discipline, type ResponseSummary } from '../../scenario/simulation'
import { poolServer, workRateOf, type Server } from '../../server'
import { formatNumber, formatPercent, type Unit } from '../../units'
import { capitalized, counted, listed, sentences } from '../../wording'
import { defaultLoad } from '../../workload'
import { trafficText } from '../baseline'
import { basisOn, headline, timeFigure } from '../figures'
import {
  closedTestWarnings,
  disciplineOf,
  isAsLearned,
  onServerText,
  openingSentence,
  supposedLimitWarnings,
} from '../played-server'
import { noScaleSentence, timeScaleOf } from '../time-scale'
import { atStudyLoad, intervalText, loadAxis, workloadNotes } from '../wording'
import { boundaryText, className } from './classes'
import { inShownUnits } from './in-service-times'
import { policyName, type PolicyOutcome, type SchedulingAnswer, type SchedulingSettings } from './schema'

const colours: Record<Discipline, Series['colour']> = { fcfs: 'ink', ps: 0, srpt: 2, priority: 3 }

const measures = ['mean', 'p99', 'variance'] as const
type Measure = (typeof measures)[number]

function columnOf(measure: Measure, { workload }: SchedulingAnswer): { label: string; unit: Unit } {
  const { relative, label, unit } = timeScaleOf(workload)
  if (measure === 'variance') return { label: relative ? 'Variance' : 'Variance (s²)', unit: 'number' }
  return { label: label(measure === 'mean' ? 'Mean latency' : 'p99 latency'), unit }
}

/** Older projects saved only the settings. */
const serverOf = ({ result, settings }: Item<'scheduling'>): Server =>
  result.server ?? poolServer(settings.servers ?? 1)

const nameOf = (discipline: Discipline, { preemptive }: SchedulingSettings): string =>
  policyName({ discipline, preemptive })

/** What the log measured, where the policies were played on its server as it was learned. */
function measuredSeries(item: Item<'scheduling'>, measure: Measure): Series[] {
  const learned = item.result.workload.server
  if (!learned?.utilization || measure === 'variance' || !isAsLearned(serverOf(item), learned)) return []
  const latency = measure === 'mean' ? learned.measured.meanResponse : learned.measured.p99
  return [{ name: 'Measured today', points: [[learned.utilization, latency]], style: 'points', colour: 'ink' }]
}

/** `only` picks a class; the charts are of all requests without it. */
function measureChart(item: Item<'scheduling'>, measure: Measure, only?: number): Chart {
  const { result, settings } = item
  const { label: name, unit } = columnOf(measure, result)
  const summaryOf = ({ overall, classes }: PolicyOutcome): ResponseSummary | null =>
    only === undefined ? overall : classes[only]
  return {
    title: `${name} against utilisation${only === undefined ? '' : `: ${className(result.classes, only, result.workload)}`}`,
    x: loadAxis,
    y: { label: name, unit, log: true },
    series: [
      ...disciplines.map((discipline): Series => ({
        name: capitalized(nameOf(discipline, settings)),
        points: result.loads.map(({ load, policies }) => [
          load,
          summaryOf(policies[discipline])?.[measure].value || null,
        ]),
        colour: colours[discipline],
      })),
      ...(only === undefined ? measuredSeries(item, measure) : []),
    ],
    marks: [{ axis: 'x', value: result.load }],
  }
}

function byClassChart({ result, settings }: Item<'scheduling'>): Chart {
  const { policies } = atStudyLoad(result)
  return {
    title: 'Who gains and who pays',
    caption: `The mean latency of each class at ${formatPercent(result.load)} utilisation.`,
    x: {
      label: 'Class',
      unit: 'number',
      categories: result.classes.map((_, k) => className(result.classes, k, result.workload)),
    },
    y: { ...columnOf('mean', result), log: true },
    series: disciplines.map((discipline) => ({
      name: capitalized(nameOf(discipline, settings)),
      points: policies[discipline].classes.map((summary, k) => [k, summary?.mean.value ?? null]),
      style: 'markers',
      colour: colours[discipline],
    })),
  }
}

/** Two latencies within this share of each other count as the same. */
const sameWithin = 0.02

function against(value: number, before: number): string {
  if (Math.abs(value / before - 1) < sameWithin) return 'about the same'
  if (value > before && value < 2 * before) return `${formatPercent(value / before - 1)} longer`
  if (value > before) return `${formatNumber(value / before, 2)} times as long`
  return value < before / 2
    ? `${formatNumber(before / value, 2)} times shorter`
    : `${formatPercent(1 - value / before)} shorter`
}

function answerOf(item: Item<'scheduling'>): Pick<Presentation, 'findings' | 'figures'> {
  const { result, settings } = item
  const { classes, load, workload, traffic } = result
  const { policies } = atStudyLoad(result)
  const scale = timeScaleOf(workload)
  const { text, relative } = scale
  const server = serverOf(item)
  const today = disciplineOf(server.limit)
  const value = (discipline: Discipline, measure: Measure, at = policies): number =>
    at[discipline].overall[measure].value
  const best = (measure: Measure, at = policies): Discipline =>
    disciplines.reduce((a, b) => (value(b, measure, at) < 0.99 * value(a, measure, at) ? b : a), today)
  const gain = (discipline: Discipline, measure: Measure, at = policies): string =>
    `${text(value(discipline, measure, at))}${discipline === today ? '' : `, ${against(value(discipline, measure, at), value(today, measure, at))}`}`
  const boundaries = classes.flatMap(({ upTo }) => (upTo === null ? [] : [boundaryText(upTo, classes, workload)]))
  const [first, last] = [today, 'priority' as const].map((own) => policies[own].classes.at(-1)?.mean.value)
  const split =
    boundaries.length > 0
      ? `split at ${relative ? '' : 'service times of '}${listed(boundaries)}`
      : 'by label, the shortest first'
  const utilization = `${relative && settings.load === undefined ? 'a supposed ' : ''}${formatPercent(load)} utilisation`
  const setting = workload.server
    ? `${onServerText(server, workload.server)}, at ${trafficText(traffic ?? 1)} (${utilization})`
    : `At ${utilization} on ${counted(workRateOf(server), 'worker')}`
  const busier = load < 0.7 && result.loads.find((at) => at.load === defaultLoad)?.policies
  const verdict =
    value(best('mean'), 'mean') > (1 - sameWithin) * value(today, 'mean')
      ? 'no other scheduling policy would shorten the mean latency noticeably'
      : `${nameOf(best('mean'), settings)} would make the mean latency ${against(value(best('mean'), 'mean'), value(today, 'mean'))}`
  const findings = sentences(
    headline(openingSentence(workload), `${setting}, ${verdict}.`),
    `A request takes ${gain(today, 'mean')} on average ${today === 'fcfs' ? 'in order of arrival (FCFS)' : 'under processor sharing'}. ${best('mean') === today ? 'No other policy shortens that.' : `The best mean comes from ${nameOf(best('mean'), settings)}: ${gain(best('mean'), 'mean')}.`}`,
    `The best p99 comes from ${nameOf(best('p99'), settings)}: ${gain(best('p99'), 'p99')}. The lowest variance comes from ${nameOf(best('variance'), settings)}.`,
    busier &&
      best('mean', busier) !== today &&
      `At ${formatPercent(defaultLoad)} utilisation the mean would be ${gain(today, 'mean', busier)}, and with ${nameOf(best('mean', busier), settings)} ${gain(best('mean', busier), 'mean', busier)}.`,
    classes.length > 1 &&
      `With ${classes.length} priority classes, ${split}, the mean is ${gain('priority', 'mean')}.${first && last ? ` The last class (${formatPercent(classes[classes.length - 1].share)} of requests) takes ${text(last)}, against ${text(first)} under ${nameOf(today, settings)}.` : ''}`,
    today !== 'ps' && `Processor sharing, which needs no knowledge of sizes, gives a mean of ${gain('ps', 'mean')}.`,
    relative && noScaleSentence,
  )
  const basis = basisOn(workload)
  const bestFigure = (label: string, measure: Measure): KeyFigure => {
    const name = nameOf(best(measure), settings)
    const change = against(value(best(measure), measure), value(today, measure))
    const detail = best(measure) === today ? `${name}, as now` : `${name}: ${change}`
    return timeFigure(label, value(best(measure), measure), scale, basis, detail)
  }
  const figures = [
    timeFigure('Mean latency', value(today, 'mean'), scale, basis, `${nameOf(today, settings)}, as now`),
    bestFigure('Best mean', 'mean'),
    bestFigure('Best p99', 'p99'),
  ]
  return { findings, figures }
}

function policyTable({ result, settings }: Item<'scheduling'>): Table {
  return {
    title: `The policies at ${formatPercent(result.load)} utilisation`,
    columns: [
      { label: 'Policy' },
      ...measures.flatMap((measure) => [columnOf(measure, result), { label: '95% interval' }]),
    ],
    rows: disciplines.map((discipline) => [
      capitalized(nameOf(discipline, settings)),
      ...measures.flatMap((measure) => {
        const estimate = atStudyLoad(result).policies[discipline].overall[measure]
        return [estimate.value, intervalText(estimate, columnOf(measure, result).unit)]
      }),
    ]),
  }
}

function classTable({ result, settings }: Item<'scheduling'>): Table {
  const { policies } = atStudyLoad(result)
  return {
    title: 'Each class under each policy',
    columns: [{ label: 'Class' }, { label: 'Policy' }, ...measures.map((measure) => columnOf(measure, result))],
    rows: result.classes.flatMap((_, k) =>
      disciplines.map((discipline) => [
        className(result.classes, k, result.workload),
        capitalized(nameOf(discipline, settings)),
        ...measures.map((measure) => policies[discipline].classes[k]?.[measure].value ?? null),
      ]),
    ),
  }
}

function priorityTable({ result, settings }: Item<'scheduling'>): Table {
  const { policies, reducedCapacity, mergedClasses, exact } = atStudyLoad(result)
  const scale = timeScaleOf(result.workload)
  const overallService = sum(result.classes.map(({ share, meanService }) => share * meanService))
  const formulas = [
    ...(exact ? [{ label: `Solved on ${settings.spec}`, ...exact }] : []),
    ...(mergedClasses ? [{ label: 'Formula: classes merged', ...mergedClasses }] : []),
    ...(reducedCapacity ? [{ label: 'Formula: reduced capacity', ...reducedCapacity }] : []),
  ]
  return {
    title: scale.label('The priority classes, highest first'),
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
        unit: scale.unit,
      })),
    ],
    rows: [
      ...result.classes.map(({ share, workShare, meanService }, k) => [
        className(result.classes, k, result.workload),
        share,
        workShare,
        scale.value(meanService, overallService),
        policies.priority.classes[k]?.mean.value ?? null,
        ...formulas.map(({ classes }) => classes[k]),
      ]),
      [
        'All',
        1,
        1,
        scale.value(overallService, overallService),
        policies.priority.overall.mean.value,
        ...formulas.map(({ overall }) => overall),
      ],
    ],
  }
}

export function presentScheduling(saved: Item<'scheduling'>, only?: number): Presentation {
  const server = serverOf(saved)
  const item = { ...saved, result: inShownUnits(saved.result, workRateOf(server)) }
  const { result, settings } = item
  return {
    ...answerOf(item),
    warnings: sentences(
      ...supposedLimitWarnings(result.workload),
      ...closedTestWarnings(result.workload),
      server.limit.kind === 'stage' &&
        server.limit.position === 'loop' &&
        'Under the policies other than FCFS, a request is taken to wait for the event loop only once, which overstates their gains.',
      ...result.warnings,
      ...result.workload.warnings,
      result.workload.service.law &&
        'The service times were drawn at random, not measured, so the gains from scheduling by size are those of that distribution and not of your requests.',
    ),
    charts: [...measures.map((measure) => measureChart(item, measure, only)), byClassChart(item)],
    tables: [policyTable(item), priorityTable(item), classTable(item)],
    notes: sentences(
      "Each policy is simulated on the log's own requests. Intervals come from 20 consecutive batches, and are too narrow when the traffic drifts.",
      "SRPT serves the request with the least work left. It and classes by size need each request's service time when it arrives. Switching between requests is taken to cost nothing.",
      result.workload.server &&
        'A policy orders the work at the limit. Latency also includes the time that a request spends outside it.',
      settings.spec &&
        `The priority classes are also solved exactly, with ${settings.spec} for the traffic, classes drawn at random, and each class's mean and variance of service time.`,
      settings.classes === 'fastest' &&
        'The suggested boundaries give the lowest mean latency under Poisson arrivals at this utilisation.',
      ...workloadNotes(result.workload),
    ),
  }
}
