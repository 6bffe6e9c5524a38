/** The charts and tables of a capacity answer on a learned server. */
import type { Chart, Point } from '../../charts/chart'
import type { Ranged, StudiedServer } from '../../learned-server'
import type { Cell, Table } from '../../presentation'
import { isOverallLatency, isScoped, measureName, quantileName, targetText } from '../../target'
import { capitalized } from '../../wording'
import { latencyChart } from '../server/latency-chart'
import { usersCharts } from '../server/users-charts'
import { growthNames, lossCharts, workersCharts, type Plots } from './charts'
import { isFound, levelOf, targetsOf, type CapacityAnswer, type SolvedSetup, type SearchResult } from './schema'
import { unitNameIn } from './wording'

const latencyTargets = ({ plan }: Plots): NonNullable<Chart['marks']> =>
  targetsOf(plan).flatMap((target) =>
    isOverallLatency(target) ? { axis: 'y' as const, value: target.limit, label: capitalized(targetText(target)) } : [],
  )

/** The answer: the most traffic that meets the targets. */
function maxMark({ plan, highest }: Plots): NonNullable<Chart['marks']> {
  const max = highest?.[plan.growth] ?? null
  return isFound(max) && !plan.workersSupposed ? [{ axis: 'x', value: max.users ?? max.rate, label: 'Max' }] : []
}

/** For a first target on the wait, or on one endpoint or class, which the chart of latency cannot show. */
function targetCharts(plots: Plots, { closed, measured }: StudiedServer, isChanged: boolean): Chart[] {
  const { plan, planned, byLoad, targetChecks } = plots
  const { target } = plan
  if (target.metric === 'loss' || isOverallLatency(target) || plan.workersSupposed) return []
  const pointOf = ({ users, rate, value }: SolvedSetup): Point => [users ?? rate, value]
  const [check] = targetChecks ?? []
  const today: Point[] = check?.measured ? [[closed?.users ?? measured.rate, check.value]] : []
  const label = capitalized(measureName(target))
  return [
    {
      title: `${label} against ${closed ? 'users' : 'requests a second'}`,
      caption: isScoped(target) ? "Of the target's own endpoint or class, against all the traffic." : undefined,
      x: { label: closed ? 'Users' : 'Requests a second', unit: 'number', min: 0 },
      y: { label, unit: 'seconds', min: 0, max: 1.5 * Math.max(target.limit, planned.value ?? 0, check?.value ?? 0) },
      series: [
        { name: 'Predicted', points: byLoad[closed ? 'faster' : plan.growth].map(pointOf), colour: 3 },
        ...(today.length > 0
          ? [{ name: 'Measured today', points: today, style: 'points', colour: 'ink' } as const]
          : []),
        ...(isChanged ? [{ name: 'Planned', points: [pointOf(planned)], style: 'points' as const, colour: 2 }] : []),
      ],
      marks: [{ axis: 'y', value: target.limit, label: 'Target' }, ...maxMark(plots)],
    },
  ]
}

function openChart(plots: Plots, isChanged: boolean): Chart[] {
  const { plan, planned, curve, byLoad } = plots
  if (!curve) return []
  const [highest, ...others] = latencyTargets(plots).toSorted((a, b) => b.value - a.value)
  const field = plan.target.metric === 'mean' ? 'meanResponse' : 'quantile'
  const points = byLoad.added.map((outcome): Point => [outcome.rate, outcome[field]])
  const chart = latencyChart(curve, {
    target: highest && { seconds: highest.value, label: highest.label ?? '' },
    planned: isChanged ? planned : undefined,
    series:
      plan.growth === 'added' && !plan.workersSupposed
        ? [{ name: growthNames.added, points, style: 'dashed', colour: 2 }]
        : [],
  })
  const max = maxMark(plots)
  // The knee lies close to the max, and its label would cover the answer's.
  const marks = (chart.marks ?? []).filter(({ label }) => max.length === 0 || label !== 'Knee')
  const caption = max.length > 0 ? chart.caption?.replace(/ At the knee.*?\./, '') : chart.caption
  return [{ ...chart, caption, marks: [...marks, ...others, ...max] }]
}

function loadTestCharts(plots: Plots, { closed }: StudiedServer): Chart[] {
  const { plan, planned, byLoad, loadTest } = plots
  if (!closed || !loadTest) return []
  const band = (
    ends: (range: NonNullable<SolvedSetup['range']>) => Ranged['range'] | undefined,
  ): NonNullable<Chart['bands']>[number]['points'] =>
    byLoad.faster.flatMap(({ users = 0, range }) => {
      const [low = null, high = null] = (range && ends(range)) ?? []
      return low === null || high === null ? [] : [[users, low, high] as const]
    })
  const plannedAt = (...values: (number | null)[]): Chart['series'] =>
    plan.traffic === 1
      ? []
      : [{ name: 'Planned', points: values.map((value) => [planned.users ?? 0, value]), style: 'points', colour: 2 }]
  const percentile = quantileName(levelOf(plan))
  const [latency, throughput] = usersCharts(
    byLoad.faster.map(({ users = 0, throughput = null, meanResponse, quantile }) => ({
      users,
      throughput,
      meanLatency: meanResponse,
      quantile,
    })),
    { levels: closed.levels, kneeUsers: loadTest.kneeUsers },
    percentile,
  )
  return [
    {
      ...latency,
      caption: 'The lines are predicted, and the shading is their range.',
      series: [...latency.series, ...plannedAt(planned.meanResponse, planned.quantile)],
      bands: [
        { name: `Range of ${percentile}`, points: band(({ quantile }) => quantile) },
        { name: 'Range of the mean', points: band(({ meanResponse }) => meanResponse) },
      ],
      marks: [...(latency.marks ?? []), ...latencyTargets(plots), ...maxMark(plots)],
    },
    {
      ...throughput,
      series: [...throughput.series, ...plannedAt(planned.throughput ?? null)],
      bands: [{ name: 'Range', points: band(({ throughput }) => throughput) }],
    },
  ]
}

export function serverCharts(plots: Plots, learned: StudiedServer, isChanged: boolean): Chart[] {
  const ofTarget = targetCharts(plots, learned, isChanged)
  if (learned.closed) return [...ofTarget, ...loadTestCharts(plots, learned)]
  return [
    ...ofTarget,
    ...openChart(plots, isChanged),
    ...(plots.plan.workersSupposed ? [] : [...lossCharts(plots), ...workersCharts(plots)]),
  ]
}

const latencyColumns = ({ plan }: CapacityAnswer): Table['columns'] => [
  { label: 'Utilisation', unit: 'percent' },
  { label: 'Mean latency', unit: 'seconds' },
  { label: quantileName(levelOf(plan)), unit: 'seconds' },
]
const latencyCells = ({ load, meanResponse, quantile }: SolvedSetup): Cell[] => [
  load,
  meanResponse ?? 'saturated',
  quantile,
]

function ifWorkersTable(result: CapacityAnswer, { closed }: StudiedServer): Table {
  return {
    title: 'What each plausible number of workers would give',
    caption: 'The log rules out none of these. Latency is at the planned traffic.',
    columns: [
      { label: (result.plan.nodes ?? 1) > 1 ? 'If each node has' : 'If it has', unit: 'count' },
      ...latencyColumns(result),
      { label: 'Max throughput for the target', unit: 'rate' },
      closed ? { label: 'Max users', unit: 'count' } : { label: "Times today's", unit: 'number' },
    ],
    rows: (result.ifWorkers ?? []).map(({ planned, highest }) => [
      planned.servers,
      ...latencyCells(planned),
      ...(isFound(highest) ? [highest.rate, highest.users ?? highest.traffic] : [null, null]),
    ]),
  }
}

function setupsTable(result: CapacityAnswer, { closed }: StudiedServer): Table {
  const { plan, planned, highest, servers, nodes, speed, room, replay, modelled, nodeLost } = result
  const limited = plan.room !== null || room !== null
  const units = `${unitNameIn(plan)}s`
  const row = (name: string, outcome: SolvedSetup): Cell[] => [
    name,
    ...(closed ? [outcome.users ?? null] : []),
    outcome.rate,
    outcome.nodes ?? 1,
    outcome.servers,
    outcome.speed,
    ...latencyCells(outcome),
    ...(limited ? [outcome.room ?? 'unlimited', outcome.loss] : []),
  ]
  const found = (name: string, search?: SearchResult | null): Cell[][] =>
    search && isFound(search) ? [row(name, search)] : []
  return {
    title: 'What just meets the target',
    caption: 'Each row after the first changes one thing.',
    columns: [
      { label: 'Setup' },
      ...(closed ? [{ label: 'Users', unit: 'count' } as const] : []),
      { label: 'Traffic', unit: 'rate' },
      { label: 'Nodes', unit: 'count' },
      { label: `${capitalized(units)} each`, unit: 'count' },
      { label: 'Speed', unit: 'number' },
      ...latencyColumns(result),
      ...(limited
        ? ([
            { label: 'Queue limit', unit: 'count' },
            { label: 'Rejected', unit: 'probability' },
          ] as const)
        : []),
    ],
    rows: [
      row('As planned', planned),
      ...found(closed ? 'Max users' : 'Max traffic, faster', highest.faster),
      ...found('Max traffic, by replay', modelled?.includes('faster') ? replay?.highest : null),
      ...found('Max traffic, added', highest.added),
      ...found(`Min ${units}`, servers),
      ...found('Min nodes', nodes),
      ...(nodeLost ? [row('One node lost', nodeLost.planned)] : []),
      ...found('Min speed', speed),
      ...found('Min queue limit', room),
    ],
  }
}

export const serverTable = (result: CapacityAnswer, learned: StudiedServer): Table =>
  (result.ifWorkers ? ifWorkersTable : setupsTable)(result, learned)
