import type { Command } from 'commander'
import { addLimitOptions } from '../known-server'
import { addReplayCommand, addServerOptions } from '../replay-command'

export function addSchedulingCommand(program: Command): void {
  addReplayCommand(
    program,
    'scheduling',
    'scheduling',
    'compare FCFS, processor sharing, SRPT and priority classes on a log',
    (command) =>
      addLimitOptions(addServerOptions(command)).option(
        '--model <spec>',
        'also solve the priority classes exactly on this traffic model, such as MMPP(2); for one worker',
      ),
  )
}
