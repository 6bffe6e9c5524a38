import { Option, type Command } from 'commander'
import { disciplines } from '@shared/scenario/simulation'
import { addQueueLimitOption } from '../queue-options'
import { addReplayCommand, addServerOptions } from '../replay-command'

export function addSimulateCommand(program: Command): void {
  addReplayCommand(
    program,
    'simulate',
    'simulation',
    'replay a log with other workers, another queue limit or another scheduling policy',
    (command) =>
      addQueueLimitOption(addServerOptions(command)).addOption(
        new Option('--discipline <policy>', 'the scheduling policy (default: fcfs)').choices(disciplines),
      ),
  )
}
