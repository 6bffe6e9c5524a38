/** The charts and tables of an autoscale answer. */
import type { Axis, Chart, Point, Series } from '../../charts/chart'
import { hoursInWeek, timeOfDayText, weekdays, weekShift, zoneName } from '../../clock'
import type { Cell, Table } from '../../presentation'
import { measureName } from '../../target'
import { capitalized, counted } from '../../wording'
import type { AutoscaleAnswer, Fleet } from './schema'

export const fixedName = ({ nodes }: Fleet): string => `Fixed at ${counted(nodes[1], 'node')}`

/** `shown` is the autoscaled fleet that the answer is about. */
export function timeCharts(answer: AutoscaleAnswer, fixed: Fleet, shown: Fleet): Chart[] {
  const { timeline, clock, target } = answer
  const { start, end, steps } = timeline
  const pointsOf = (values: (number | null)[]): Point[] =>
    values.map((value, step) => [start + ((step + 0.5) * (end - start)) / steps, value])
  const both = (field: 'nodesOverTime' | 'valueOverTime'): Series[] => [
    { name: 'Autoscaled', points: pointsOf(shown[field]), colour: 0 },
    { name: fixedName(fixed), points: pointsOf(fixed[field]), style: 'dashed', colour: 1 },
  ]
  const x: Axis = {
    label: clock ? `Time (${zoneName(clock)})` : 'Time',
    unit: 'seconds',
    min: start,
    max: end,
    clock: clock ?? undefined,
  }
  const measure = capitalized(measureName(target))
  return [
    {
      title: 'Nodes over time',
      x,
      y: {
        label: 'Nodes',
        unit: 'number',
        min: 0,
        max: Math.ceil(1.1 * Math.max(fixed.nodes[1], ...shown.nodesOverTime)),
      },
      series: both('nodesOverTime'),
    },
    {
      title: `${measure} over time`,
      caption: 'The target is for the whole period, so single steps may lie above it.',
      x,
      y: { label: measure, unit: 'seconds', log: !target.wait },
      series: both('valueOverTime'),
      marks: [{ axis: 'y', value: target.limit, label: 'Target' }],
    },
  ]
}

/** The hours of the week on the log's own clock, as it stood at the end of the log. */
function localWeek({ week, clock, workload: { window } }: AutoscaleAnswer): AutoscaleAnswer['week'] {
  const shift = hoursInWeek + weekShift(clock, window.end)
  return week.map((each) => ({ ...each, hour: (each.hour + shift) % hoursInWeek })).sort((a, b) => a.hour - b.hour)
}

const dayName = ({ clock }: AutoscaleAnswer, day: number): string => (clock ? weekdays[day] : `Day ${day + 1}`)

export function weekCharts(answer: AutoscaleAnswer): Chart[] {
  const week = localWeek(answer)
  if (week.length < 2) return []
  const points = week.flatMap(({ hour, nodes }, k): Point[] => [
    [hour, nodes],
    [hour + 1, nodes],
    ...(week[k + 1]?.hour === hour + 1 ? [] : [[hour + 1, null] as const]),
  ])
  const days = [...new Set(week.map(({ hour }) => Math.floor(hour / 24)))]
  return [
    {
      title: 'Nodes needed in each hour of the week',
      x: { label: 'Hour of the week', unit: 'count', min: 24 * days[0], max: 24 * (days[days.length - 1] + 1) },
      y: { label: 'Nodes', unit: 'count', min: 0, max: 1 + Math.max(...week.map(({ nodes }) => nodes ?? 0)) },
      series: [{ name: 'Nodes needed', points, colour: 0 }],
      marks: days.map((day) => ({
        axis: 'x',
        value: 24 * day,
        label: dayName(answer, day).replace(/^(\w{3})\w*day$/, '$1'),
      })),
    },
  ]
}

export function weekTable(answer: AutoscaleAnswer): Table {
  return {
    title: 'Nodes needed in each hour',
    caption: 'For an ordinary week at the level of the end of the log, with no node to spare.',
    columns: [
      { label: 'Day' },
      { label: answer.clock ? `Hour (${zoneName(answer.clock)})` : 'Hour' },
      { label: 'Requests a second', unit: 'number' },
      { label: 'Nodes', unit: 'count' },
    ],
    rows: localWeek(answer).map(({ hour, rate, nodes }) => [
      dayName(answer, Math.floor(hour / 24)),
      timeOfDayText(hour),
      rate,
      nodes,
    ]),
  }
}

export function fleetsTable(answer: AutoscaleAnswer, givenName: string): Table {
  const { fixed, given, cheapest, measured, target } = answer
  const row = (name: string, fleet: Fleet | null): Cell[][] => {
    if (!fleet) return []
    const { nodes, nodeHours, value, compliance, meets } = fleet
    const size = [...new Set(nodes)].join(' to ')
    return [[name, size, nodeHours, value, compliance.budgetSpent, compliance.badMinutes, meets ? 'met' : 'missed']]
  }
  const logged = measured && [
    ...['As logged', null, null, measured.value, measured.compliance.budgetSpent, measured.compliance.badMinutes],
    measured.value <= target.limit ? 'met' : 'missed',
  ]
  return {
    title: 'The fleets compared',
    columns: [
      { label: 'Fleet' },
      { label: 'Nodes' },
      { label: 'Node-hours', unit: 'number' },
      { label: capitalized(measureName(target)), unit: 'seconds' },
      { label: 'Budget spent', unit: 'percent' },
      { label: 'Bad minutes', unit: 'count' },
      { label: 'Target' },
    ],
    rows: [
      ...row('Cheapest autoscaler', cheapest),
      ...row(givenName, given),
      ...row('Fixed', fixed),
      ...(logged ? [logged] : []),
    ],
  }
}
