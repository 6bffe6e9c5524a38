import type { Command } from 'commander'
import { readFullScenarioFile } from '../../../import/scenario-file'
import { addOutputOptions } from '../options'
import { printWarning } from '../output'
import { runAndPrint, type OutputOptions } from '../session'

export function addSolveCommand(program: Command): void {
  const solve = program
    .command('solve')
    .description('solve the queue that a Scenario describes')
    .argument('<scenario>', 'a JSON file, or - for standard input')
    .addHelpText(
      'after',
      '\nThe smallest Scenario (docs/solve.md has the rest):\n  {"arrival": {"kind": "exponential", "rate": 8}, "service": {"kind": "exponential", "rate": 10}}',
    )
  addOutputOptions(solve).action(async (path: string, options: OutputOptions) => {
    const scenario = await readFullScenarioFile(path, printWarning)
    await runAndPrint({ kind: 'queue', settings: { scenario } }, options)
  })
}
