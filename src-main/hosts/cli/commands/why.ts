import type { Command } from 'commander'
import { addLoggedServerOptions, knownServer } from '../known-server'
import { utilizationOption } from '../queue-options'
import { addRenamedOption } from '../renamed-flags'
import { addInputOptions, runOnInput, selectionFor, type InputOptions } from '../study-input'

export function addWhyCommand(program: Command): void {
  const why = program
    .command('why')
    .description('split the latency into own time, random arrivals, arrival variability, bursts and the order of work')
    .optionsGroup('Study:')
  addRenamedOption(why, utilizationOption('of the workers, such as 80% (default: as measured)'))
  addInputOptions(
    addLoggedServerOptions(why),
    'the trace, analysis or model whose requests to use (default: the latest)',
  ).action((files: string[], options: InputOptions & { load?: number; servers?: number }) =>
    runOnInput(files, options, 'delay', async (input) => {
      const selection = await selectionFor(input, options)
      return { workload: { ...selection, server: knownServer(options, selection.server) }, load: options.load }
    }),
  )
}
