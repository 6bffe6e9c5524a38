/** The charts of a closed load test: latency and throughput against users, with what the test measured on them. */
import type { Chart, Point, Series } from '../../charts/chart'
import type { ClosedLoad, UserLevel, UsersPoint } from '../../load-test'

type Predicted = { [Figure in keyof UsersPoint]: number | null } & { users: number }

/** `percentile` names the level that the points' `quantile` holds. */
export function usersCharts(
  predicted: Predicted[],
  { levels, kneeUsers }: Pick<ClosedLoad, 'levels' | 'kneeUsers'>,
  percentile = 'p99',
): [latency: Chart, throughput: Chart] {
  const line = (figure: keyof UsersPoint): Point[] => predicted.map((point) => [point.users, point[figure]])
  const measured = (name: string, figure: keyof UserLevel): Series => ({
    name,
    points: levels.map((level) => [level.users, level[figure]]),
    style: 'points',
    colour: 'ink',
  })
  const x = { label: 'Users', unit: 'count', min: 0 } as const
  const marks = kneeUsers === null ? [] : [{ axis: 'x', value: kneeUsers, label: 'Knee' } as const]
  return [
    {
      title: 'Latency against users',
      caption: 'The lines are predicted.',
      x,
      y: { label: 'Latency', unit: 'seconds', min: 0 },
      series: [
        { name: percentile, points: line('quantile'), colour: 3 },
        { name: 'Mean', points: line('meanLatency'), colour: 0 },
        measured('Measured mean', 'meanLatency'),
      ],
      marks,
    },
    {
      title: 'Throughput against users',
      x,
      y: { label: 'Requests a second', unit: 'number', min: 0 },
      series: [{ name: 'Predicted', points: line('throughput'), colour: 0 }, measured('Measured', 'throughput')],
      marks,
    },
  ]
}
