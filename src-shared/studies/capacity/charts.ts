import { pointsOf, type Chart, type Point, type Series } from '../../charts/chart'
import { isOverallLatency, measureName, unitOf, type Metric } from '../../target'
import { formatPercent } from '../../units'
import { capitalized } from '../../wording'
import { loadAxis } from '../wording'
import { unitNameIn } from './wording'
import { isFound, loadOf, type CapacityAnswer, type SolvedSetup, type WhatIf } from './schema'

export const growthNames = { faster: 'Same traffic, faster', added: 'Independent traffic added' } as const

export type Plots = WhatIf & Partial<Pick<CapacityAnswer, 'highest' | 'byServers'>>

/** Where a solved setup holds a metric. One that is not of every request's latency must be the plan's first target. */
export function fieldOf(metric: Metric): 'meanResponse' | 'quantile' | 'loss' | 'value' {
  if (metric.metric !== 'loss' && !isOverallLatency(metric)) return 'value'
  return metric.metric === 'mean' ? 'meanResponse' : metric.metric
}

/** Hides rejection rates far under the target, which would flatten the rest of the chart. */
function shown(value: number | null, { plan: { target } }: Plots, metric: Metric): number | null {
  const floor = metric.metric !== 'loss' ? 0 : Math.min(1e-9, target.metric === 'loss' ? target.limit / 1000 : 1)
  return value !== null && value > floor ? value : null
}

function valueAxis({ plan: { target } }: Plots, metric: Metric): Pick<Chart, 'y' | 'marks'> {
  return {
    y: { label: capitalized(measureName(metric)), unit: unitOf(metric), log: true },
    marks: metric === target ? [{ axis: 'y', value: target.limit, label: 'Target' }] : [],
  }
}

function loadChart(plots: Plots, metric: Metric): Chart {
  const { plan, planned, byLoad, highest, replay } = plots
  const field = fieldOf(metric)
  const maxLoad = Math.max(1, ...byLoad.faster.map(({ load }) => load))
  const pointsFor = (outcomes: ({ load: number } & Partial<Pick<SolvedSetup, typeof field>>)[]): Point[] =>
    outcomes
      .filter(({ load }) => load <= maxLoad)
      .map((outcome): Point => [outcome.load, shown(outcome[field] ?? null, plots, metric)])
      .sort(([a], [b]) => a - b)
  const grown = (['faster', 'added'] as const).map((growth, i): Series => {
    const answer = highest?.[growth] ?? null
    const known = [
      ...(isFound(answer) ? [answer] : []),
      ...(plan.growth === growth && planned.value !== null ? [planned] : []),
    ]
    return { name: growthNames[growth], points: pointsFor([...byLoad[growth], ...known]), colour: 2 * i }
  })
  const { y, marks = [] } = valueAxis(plots, metric)
  const max = (plan.growth === 'faster' && replay?.highest) || (highest?.[plan.growth] ?? null)
  const today = loadOf(plan, { ...plan, traffic: 1 })
  return {
    title: `${y.label} against utilisation`,
    caption: `Today's traffic gives a utilisation of ${formatPercent(today)} here. Below that, the second curve takes requests away at random.`,
    x: { ...loadAxis, max: maxLoad },
    y,
    series: [
      ...grown,
      { name: 'Poisson', points: pointsFor(byLoad.poisson), style: 'dashed', colour: 1 },
      ...(replay && !plots.fromReplay
        ? [{ name: 'Replay, faster', points: pointsFor(replay.byLoad), style: 'points', colour: 'ink' } as const]
        : []),
    ],
    marks: [
      ...marks,
      ...(planned.load <= maxLoad
        ? [{ axis: 'x', value: planned.load, label: plan.traffic === 1 ? 'Today' : 'Planned' } as const]
        : []),
      ...(metric === plan.target && isFound(max) && max.load <= maxLoad
        ? [{ axis: 'x', value: max.load, label: 'Max' } as const]
        : []),
    ],
  }
}

function workersChart(plots: Plots, byServers: CapacityAnswer['byServers']): Chart {
  const { plan } = plots
  const pointsFor = (outcomes: SolvedSetup[]): Point[] =>
    outcomes.map(({ servers, value }) => [servers, shown(value, plots, plan.target)])
  const axis = valueAxis(plots, plan.target)
  return {
    title: `${axis.y.label} against ${unitNameIn(plan)}s`,
    caption: `At the planned traffic and speed, ${(plan.nodes ?? 1) > 1 ? 'on each node' : 'with one queue in front of them all'}.`,
    x: {
      label: `${capitalized(unitNameIn(plan))}s`,
      unit: 'count',
      min: byServers.model[0]?.servers,
      max: byServers.model.at(-1)?.servers,
    },
    ...axis,
    series: [
      {
        name: plan.server ? 'Predicted' : 'Model',
        points: pointsFor(byServers.model),
        style: 'markers',
        colour: plan.growth === 'faster' ? 0 : 2,
      },
      { name: 'Poisson', points: pointsFor(byServers.poisson), style: 'dashed', colour: 1 },
    ],
  }
}

function tailChart({ plan: { target, growth }, planned, tail, fromReplay }: Plots): Chart {
  const floor = Math.min(1e-4, target.metric === 'quantile' ? 1 - target.level : 1)
  const pointsFor = (chances: number[]): Point[] =>
    pointsOf(
      tail.times,
      chances.map((chance) => (chance > floor / 2 ? chance : null)),
    )
  return {
    title: 'Latency distribution',
    caption: `At ${formatPercent(planned.load)} utilisation.`,
    x: { label: 'Latency', unit: 'seconds', log: true },
    y: { label: 'Share of requests that are slower', unit: 'probability', log: true, max: 1 },
    series: [
      { name: fromReplay ? 'Replay' : 'Model', points: pointsFor(tail.model), colour: growth === 'faster' ? 0 : 2 },
      { name: 'Poisson', points: pointsFor(tail.poisson), style: 'dashed', colour: 1 },
    ],
    marks:
      target.metric === 'quantile' && isOverallLatency(target)
        ? [{ axis: 'x', value: target.limit, label: 'Target' }]
        : [],
  }
}

/** The metric to plot beside the target's: the rejection rate under a queue limit, or else the mean latency. */
function secondMetric({ plan: { target, room } }: Plots): Metric[] {
  if (target.metric !== 'loss' && room !== null) return [{ metric: 'loss' }]
  return target.metric === 'mean' ? [] : [{ metric: 'mean' }]
}

/** Whether adding workers improves the metric by over 10%; if not, their chart is left out. */
const changes = (outcomes: SolvedSetup[]): boolean =>
  (outcomes[0]?.value ?? Infinity) > 1.1 * (outcomes.at(-1)?.value ?? 0)

export const workersCharts = (plots: Plots): Chart[] =>
  plots.byServers && changes(plots.byServers.model) ? [workersChart(plots, plots.byServers)] : []

export const lossCharts = (plots: Plots): Chart[] =>
  plots.plan.room === null
    ? []
    : [loadChart(plots, plots.plan.target.metric === 'loss' ? plots.plan.target : { metric: 'loss' })].filter(hasPoints)

const hasPoints = ({ series }: Chart): boolean => series.some(({ points }) => points.some(([, y]) => y !== null))

export function capacityCharts(plots: Plots): Chart[] {
  return [
    loadChart(plots, plots.plan.target),
    tailChart(plots),
    ...secondMetric(plots).map((metric) => loadChart(plots, metric)),
    ...workersCharts(plots),
  ].filter(hasPoints)
}
