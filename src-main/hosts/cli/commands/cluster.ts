import type { Command } from 'commander'
import { addLimitOptions } from '../known-server'
import { addWorkersOption } from '../queue-options'
import { addReplayCommand } from '../replay-command'

export function addClusterCommand(program: Command): void {
  addReplayCommand(program, 'cluster', 'cluster', "find a cluster's latency from one log for each node", (command) =>
    addLimitOptions(addWorkersOption(command, 'as learned for each node')),
  )
}
