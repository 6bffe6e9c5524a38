import type { Command } from 'commander'
import { writeSample } from '../../../export/sample-file'
import { wholeValue } from '../options'

export function addSampleCommand(program: Command): void {
  program
    .command('sample')
    .description('write the generated sample log: bursty traffic to a pool of workers, with durations')
    .argument('<out>', 'the file to write; compressed if it ends in .gz')
    .option('--requests <n>', 'how many requests (default: 30000)', wholeValue)
    .option('--seed <n>', 'the seed (default: 1)', wholeValue)
    .action(async (path: string, options: { requests?: number; seed?: number }) => {
      const interrupt = new AbortController()
      process.once('SIGINT', () => {
        interrupt.abort()
        process.exit(130)
      })
      await writeSample({ path, ...options }, interrupt.signal)
    })
}
