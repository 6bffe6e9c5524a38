/** The charts and the table of a forecast. */
import type { Chart, Point } from '../../charts/chart'
import type { Table } from '../../presentation'
import { capitalized } from '../../wording'
import { unitNameIn } from '../capacity/wording'
import type { ForecastAnswer } from './schema'
import { dayAfter, daysFromEnd, localHour, monthText, zoneText } from './wording'

export function outlookChart(answer: ForecastAnswer): Chart {
  const { workload, days, outlook, maxPeakRate, runsOutInDays, verdict } = answer
  const pointsOf = (odd: boolean): Point[] =>
    days.filter((day) => day.odd === odd).map(({ start, peakRate }) => [daysFromEnd(workload, start), peakRate])
  const highest = Math.max(...days.map(({ peakRate }) => peakRate), ...outlook.map(({ rate }) => rate))
  const limit = maxPeakRate.estimate ?? Infinity
  // A limit far above the traffic would flatten the rest of the chart.
  const showsLimit = limit < 5 * highest
  const top = 1.25 * Math.max(highest, showsLimit ? limit : 0)
  const last = outlook.at(-1)?.days ?? 0
  const when = runsOutInDays.estimate
  const isHidden = verdict === 'needs-hours'
  return {
    title: isHidden ? 'The busiest interval of each day' : 'The peak hour, measured and forecast',
    caption:
      outlook.length > 0 ? 'A point is the busiest hour of a day, and the line that of an ordinary week.' : undefined,
    x: { label: `Days from the log's end${workload.traceStart ? `, ${dayAfter(workload, 0)}` : ''}`, unit: 'number' },
    y: { label: 'Requests a second', unit: 'rate', min: 0 },
    series: [
      { name: 'Measured', points: pointsOf(false), style: 'points', colour: 'ink' } as const,
      { name: 'One-off', points: pointsOf(true), style: 'points', colour: 1 } as const,
      { name: 'Forecast', points: outlook.map(({ days: after, rate }): Point => [after, rate]), colour: 0 },
    ].filter(({ points }) => points.length > 0),
    bands:
      outlook.length > 0
        ? [
            {
              name: 'Range',
              points: outlook.map(({ days: x, rateRange: [low, high] }) => [x, low, Math.min(top, high)]),
            },
          ]
        : [],
    marks: [
      ...(showsLimit ? [{ axis: 'y', value: limit, label: 'Max for the target' } as const] : []),
      ...(when && when <= last ? [{ axis: 'x', value: when, label: dayAfter(workload, when) } as const] : []),
    ],
  }
}

export function cycleCharts({ week, workload, verdict }: ForecastAnswer): Chart[] {
  const span = workload.window.end - workload.window.start
  if (week.length === 0 || verdict === 'needs-hours') return []
  const points = week
    .map((rate, hour): Point => [localHour(workload, hour + 0.5) / 24, rate])
    .sort((a, b) => a[0] - b[0])
  return [
    {
      title: 'An ordinary week',
      caption: `Each hour, at the level of the log's end.${span < 6.9 * 86_400 ? ' Days that the log lacks are filled in from the others.' : ''}`,
      x: {
        label: `Days from ${workload.traceStart ? `Monday 00:00 ${zoneText(workload)}` : "the log's start"}`,
        unit: 'number',
        max: 7,
      },
      y: { label: 'Requests a second', unit: 'rate', min: 0 },
      series: [{ name: 'Rate', points, colour: 0 }],
    },
  ]
}

export function monthTables({ months, plan }: ForecastAnswer): Table[] {
  if (months.length === 0) return []
  const hasNodes = (plan?.nodes ?? 1) > 1
  const units = `${capitalized(plan ? unitNameIn(plan) : 'worker')}s`
  const counts = (
    hasNodes
      ? ([
          ['nodes', 'Nodes'],
          ['atMost', 'Nodes at the top'],
          ['workers', `Or ${units.toLowerCase()} on each node`],
        ] as const)
      : ([
          ['workers', units],
          ['atMost', `${units} at the top`],
          ['nodes', 'Or nodes'],
        ] as const)
  ).filter(([field]) => months.some((month) => month[field] !== null))
  return [
    {
      title: 'The peak hour, month by month',
      caption: counts.length > 0 ? 'The fewest that meet the target at the end of each month.' : undefined,
      columns: [
        { label: 'Month' },
        { label: 'Peak hour', unit: 'rate' },
        { label: 'Top of its range', unit: 'rate' },
        ...counts.map(([, label]) => ({ label, unit: 'count' as const })),
      ],
      rows: months.map((row, k) => [
        k === 0 ? 'Today' : row.month ? monthText(row.month) : `Month ${k}`,
        row.rate,
        row.rateRange[1],
        ...counts.map(([field]) => row[field]),
      ]),
    },
  ]
}
