import type { Command } from 'commander'
import { writeSample } from '../../../export/sample-file'
import { wholeValue } from '../options'
import { forceHelp } from '../output'
import { exitOnSignals } from '../signals'

export function addSampleCommand(program: Command): void {
  program
    .command('sample')
    .description('write the generated sample log: bursty traffic to a pool of workers, with durations')
    .argument('<out>', 'the file to write; compressed if it ends in .gz')
    .option('--requests <n>', 'how many requests (default: 30000)', wholeValue)
    .option('--seed <n>', 'the seed (default: 1)', wholeValue)
    .option('--force', forceHelp)
    .action(async (path: string, options: { requests?: number; seed?: number; force?: boolean }) => {
      const interrupt = new AbortController()
      exitOnSignals(() => interrupt.abort())
      await writeSample({ path, ...options }, interrupt.signal)
    })
}
