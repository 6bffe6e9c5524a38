import { Option, type Command } from 'commander'
import { readGrowthRate } from '@shared/parse/growth-rate'
import { balancers } from '@shared/server'
import type { ForecastSettings } from '@shared/studies/forecast/schema'
import { targetExamples, type Target } from '@shared/target'
import { addLimitOptions } from '../known-server'
import { accepted, moreTargets, multipleValue, numberValue, secondsValue, wholeValue } from '../options'
import { addQueueLimitOption, addWorkersOption } from '../queue-options'
import { addInputOptions, runOnInput, selectionFor, type InputOptions } from '../study-input'

type Flags = 'growthRate' | 'serviceScv' | 'servers' | 'nodeCount' | 'balancer' | 'room' | 'speed'
type ForecastOptions = InputOptions &
  Partial<Pick<ForecastSettings, Flags>> & { target?: Target[]; serviceTime?: number }

export function addForecastCommand(program: Command): void {
  const command = program
    .command('forecast')
    .description('from days or weeks of log: the peak hour, the growth, and the date on which a target is first missed')
    .optionsGroup('Study:')
    .option(
      '--target <goal>',
      `such as ${targetExamples}; repeat it to meet several (default: a p99 is proposed)`,
      moreTargets,
    )
    .option('--growth-rate <rate>', "the growth to come, such as 5%/month (default: the log's own)", (text) =>
      accepted(readGrowthRate(text)),
    )
    .option('--service-time <time>', 'the mean service time, for a log without durations', secondsValue)
    .option('--service-scv <scv>', 'how it varies: 0 is constant, 1 exponential, more is uneven', numberValue)
  addWorkersOption(command, 'as learned, on each node; else 1, or enough to keep up')
    .option('--node-count <n>', 'the nodes to plan with (default: as learned; else 1)', wholeValue)
    .addOption(
      new Option('--balancer <kind>', 'how requests are spread over them (default: as learned)').choices(balancers),
    )
    .option('--speed <factor>', "each worker's speed, as a multiple of today's", multipleValue)
  addLimitOptions(addQueueLimitOption(command))
  addInputOptions(command, 'the trace (default: the latest)')
  command.action(async (files: string[], options: ForecastOptions) => {
    const {
      target: targets = [],
      growthRate,
      serviceTime,
      serviceScv,
      servers,
      nodeCount,
      balancer,
      room,
      speed,
    } = options
    await runOnInput(files, options, 'forecast', async (input) => ({
      // The window of a project's analysis is one steady period, which has no cycle.
      workload: { ...(await selectionFor(input, options)), ...(options.window === undefined && { window: 'auto' }) },
      target: targets.at(-1),
      otherTargets: targets.slice(0, -1),
      meanService: serviceTime,
      ...{ growthRate, serviceScv, servers, nodeCount, balancer, room, speed },
    }))
  })
}
