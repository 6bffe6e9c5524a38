import type { Command } from 'commander'
import { addReplayCommand } from '../replay-command'

export function addWhyCommand(program: Command): void {
  addReplayCommand(
    program,
    'why',
    'delay',
    'split the latency into own time, random arrivals, arrival variability, bursts and the order of work',
  )
}
