import { join } from 'node:path'
import { launcher } from '../support/cli'
import { plainWeeks, writeWeeks } from '../support/growing-log'
import { figure, measureCommand, megabytes, type Benchmark } from './harness'

export default {
  name: 'Forecast and autoscale from four weeks of log',
  async run(folder) {
    const path = join(folder, 'weeks.csv')
    const lines = writeWeeks(path, { ...plainWeeks, peakRate: 0.9, meanWork: 2 })
    for (const [name, flags] of [
      ['learned server', []],
      ['stated service time', ['--service-time', '2s', '--workers', '4']],
    ] as const) {
      const run = measureCommand(process.execPath, [launcher, 'forecast', path, '--target', 'p99=15s', ...flags])
      figure(`${lines} lines, ${name}`, `${run.seconds.toFixed(1)} s, ${megabytes(run.peakBytes)}`, {
        text: '10 s and 1 GB',
        met: run.seconds < 10 && (run.peakBytes ?? 0) < 2 ** 30,
      })
    }
    const scaled = measureCommand(process.execPath, [
      launcher,
      'autoscale',
      path,
      '--target',
      'p99=15s',
      '--workers',
      '1',
    ])
    figure('autoscale on those lines', `${scaled.seconds.toFixed(1)} s, ${megabytes(scaled.peakBytes)}`)
  },
} satisfies Benchmark
