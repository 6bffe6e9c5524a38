import { Option, type Command } from 'commander'
import { disciplines } from '@shared/scenario/simulation'
import { wholeValue } from '../options'
import { addReplayCommand, addServerOptions } from '../replay-command'

export function addSimulateCommand(program: Command): void {
  addReplayCommand(
    program,
    'simulate',
    'simulation',
    'play a log through any number of servers, room and order of service',
    (command) =>
      addServerOptions(command)
        .option('--room <n>', 'places to wait (default: unlimited)', wholeValue)
        .addOption(new Option('--discipline <order>', 'the order of service (default: fcfs)').choices(disciplines)),
  )
}
