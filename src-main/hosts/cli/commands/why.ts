import type { Command } from 'commander'
import { addReplayCommand } from '../replay-command'

export function addWhyCommand(program: Command): void {
  addReplayCommand(
    program,
    'why',
    'delay',
    'split the latency into service time, arrival variability, bursts and service dependence',
  )
}
