import type { Command } from 'commander'
import { addFittingOptions, fitOptions, type FittingOptions } from '../fit-options'
import { printItem } from '../output'
import { addPdfOptions, writePdf, type PdfOptions } from '../pdf-option'
import { withWorkbench } from '../session'
import { importSettings, workloadSelection } from '../trace-options'

export function addAnalyzeCommand(program: Command): void {
  const analyze = program
    .command('analyze')
    .alias('analyse')
    .description('find the latency knee: fit models to a log, check each against replay, and recommend one')
    .optionsGroup('Fitting:')
    .option(
      '--model <spec>',
      'fit this model instead of the default ones; may be repeated',
      (spec, specs: string[] = []) => [...specs, spec],
    )
  addPdfOptions(addFittingOptions(analyze)).action(
    async (files: string[], options: FittingOptions & PdfOptions & { model?: string[] }) => {
      const settings = {
        workload: workloadSelection(options, 'auto'),
        specs: options.model,
        options: fitOptions(options),
      }
      const save = (options.project ?? options.pdf) !== undefined
      await withWorkbench(options, async (workbench) => {
        printItem(
          await workbench.run({ kind: 'comparison', settings, source: importSettings(files, options), save }),
          options,
        )
        await writePdf(workbench, options)
      })
    },
  )
}
