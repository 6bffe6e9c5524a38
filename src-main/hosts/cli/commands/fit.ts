import type { Command } from 'commander'
import { specGrammar } from '@shared/model-spec'
import { addFittingOptions, fitOptions, type FittingOptions } from '../fit-options'
import { runAndPrint } from '../session'
import { importSettings, workloadSelection } from '../trace-options'

export function addFitCommand(program: Command): void {
  const fit = program
    .command('fit')
    .description('fit one arrival model to a log')
    .optionsGroup('Fitting:')
    .requiredOption('--model <spec>', specGrammar)
  addFittingOptions(fit).action(async (files: string[], options: FittingOptions & { model: string }) => {
    const settings = { workload: workloadSelection(options, 'all'), spec: options.model, options: fitOptions(options) }
    await runAndPrint({ kind: 'model', settings, source: importSettings(files, options) }, options)
  })
}
