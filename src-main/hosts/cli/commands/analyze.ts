import type { Command } from 'commander'
import { addFittingOptions, fitOptions, type FittingOptions } from '../fit-options'
import { addLoggedServerOptions, knownServer, type KnownServerOptions } from '../known-server'
import { printItem } from '../output'
import { addPdfOptions, writePdf, type PdfOptions } from '../pdf-option'
import { withWorkbench } from '../session'
import { importSettings, workloadSelection } from '../trace-options'

export function addAnalyzeCommand(program: Command): void {
  const analyze = program
    .command('analyze')
    .alias('analyse')
    .description('learn the server, find the latency knee, and check traffic models against the log')
    .optionsGroup('What you know of the server:')
  addLoggedServerOptions(analyze, 'learned from the durations, or else 1')
    .optionsGroup('Fitting:')
    .option(
      '--model <spec>',
      'fit this model instead of the default ones; may be repeated',
      (spec, specs: string[] = []) => [...specs, spec],
    )
  addPdfOptions(addFittingOptions(analyze)).action(
    async (files: string[], options: FittingOptions & KnownServerOptions & PdfOptions & { model?: string[] }) => {
      const settings = {
        workload: { ...workloadSelection(options, 'auto'), server: knownServer(options) },
        specs: options.model,
        options: fitOptions(options),
      }
      const save = (options.project ?? options.pdf) !== undefined
      await withWorkbench(options, async (workbench) => {
        const item = await workbench.run({ kind: 'comparison', settings, source: importSettings(files, options), save })
        printItem(item, options, workbench.logNamesOf(item))
        await writePdf(workbench, options)
      })
    },
  )
}
