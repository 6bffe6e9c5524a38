/** Cuts real traces to a coarse clock, spreads the ties again, and compares the replay with that of the true times. */
import { Random } from '@main/engine/simulation/random'
import { spreadTies } from '@main/engine/workload/clock'
import { tieMethods } from '@shared/import-settings'
import { dataFile, dataFolder } from '../support/environment'
import { importFiles, meanResponse } from '../support/traces'
import { figure, type Benchmark } from './harness'

/** The web logs are stamped to the second, which is finer than their mean gap or about as fine. */
const traces = [
  'traces/BC-pAug89.iat.txt.gz',
  'logs/azure-llm-2023-conv.csv.gz',
  'logs/aws-elb-2018.log.gz',
  'logs/jmeter-250rps.jtl.gz',
  'logs/nasa-aug95-first20k.log.gz',
  'logs/worldcup98-day6-sample.csv.gz',
  'logs/wordpress-2016-combined.log.gz',
]
const ticksInMeanGaps = [3, 10, 30, 100, 300]
const loads = [0.3, 0.5, 0.7]

const average = (values) => values.reduce((a, b) => a + b) / values.length
const listed = (errors) =>
  tieMethods.map((method, k) => `${method} ${(100 * Math.expm1(errors[k])).toFixed(1)}%`).join(', ')

const benchmark: Benchmark = {
  name: 'Coarse clocks: the typical error of the mean response time after spreading ties',
  async run() {
    if (!dataFolder) return figure('skipped', 'CAUDAL_DATA names no folder of real logs')
    const rows: number[][] = []
    for (const name of traces) {
      const { times } = (await importFiles([dataFile(name)], { ties: 'uniform' })).columns
      const meanGap = times.at(-1)! / times.length
      const responses = (arrivals) => loads.map((load) => meanResponse(arrivals, load * meanGap))
      const truth = responses(times)
      const errors = tieMethods.map((method) =>
        ticksInMeanGaps.flatMap((gaps) => {
          const stamps = times.map((time) => Math.floor(time / (gaps * meanGap)) * gaps * meanGap)
          spreadTies(stamps, gaps * meanGap, method, new Random(1))
          return responses(stamps).map((response, k) => Math.abs(Math.log(response / truth[k])))
        }),
      )
      rows.push(errors.map(average))
      figure(name, listed(rows.at(-1)))
    }
    figure('all', listed(tieMethods.map((_, k) => average(rows.map((row) => row[k])))))
  },
}

export default benchmark
