import type { Command } from 'commander'
import { Refusal } from '@shared/refusal'
import { addOutputOptions } from '../options'
import { runAndPrint, type OutputOptions } from '../session'
import { addWorkloadOptions, importSettings, workloadSelection, type WorkloadOptions } from '../trace-options'

async function inspect(files: string[], options: WorkloadOptions & OutputOptions): Promise<void> {
  const source = importSettings(files, options)
  if ((options.window ?? options.node ?? options.service) === undefined) {
    await runAndPrint({ kind: 'trace', settings: source }, options)
    return
  }
  if (options.project !== undefined)
    throw new Refusal('A project keeps the whole trace; leave out --window, --node and --service, or --project.')
  await runAndPrint({ kind: 'profile', settings: { workload: workloadSelection(options, 'all') }, source }, options)
}

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect')
    .summary('show what a log measured: latency, throughput, errors, endpoints and slow periods')
    .description('Shows what a log measured, or with --window or --node a part of it. No model is fitted.')
  addOutputOptions(addWorkloadOptions(command)).action(inspect)
}
