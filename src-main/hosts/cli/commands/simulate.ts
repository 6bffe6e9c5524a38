import { Option, type Command } from 'commander'
import { disciplines } from '@shared/scenario/simulation'
import { addLimitOptions } from '../known-server'
import { addQueueLimitOption } from '../queue-options'
import { addReplayCommand, addServerOptions } from '../replay-command'

export function addSimulateCommand(program: Command): void {
  addReplayCommand(
    program,
    'simulate',
    'simulation',
    'replay a log with other workers, another queue limit or another scheduling policy',
    (command) =>
      addQueueLimitOption(addLimitOptions(addServerOptions(command))).addOption(
        new Option('--discipline <policy>', 'the scheduling policy (default: as learned, or else fcfs)').choices(
          disciplines,
        ),
      ),
  )
}
