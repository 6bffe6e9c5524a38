import type { Command } from 'commander'
import { addReplayCommand } from '../replay-command'

export function addClusterCommand(program: Command): void {
  addReplayCommand(program, 'cluster', 'cluster', "find a cluster's latency from one log for each node")
}
