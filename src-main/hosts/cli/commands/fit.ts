import { Option, type Command } from 'commander'
import { specGrammar } from '@shared/model-spec'
import { Refusal } from '@shared/refusal'
import { addFittingOptions, fitOptions, type FittingOptions } from '../fit-options'
import { knownServer } from '../known-server'
import { wholeValue } from '../options'
import { addWorkersOption, utilizationOption } from '../queue-options'
import { runAndPrint } from '../session'
import { importSettings, workloadSelection } from '../trace-options'

interface Options extends FittingOptions {
  model: string
  /** The value of --workers. */
  servers?: number
  compareAggregation?: boolean
  queueLimit?: number
  utilization?: number
}

async function compareAggregation(files: string[], options: Options): Promise<void> {
  const { model: spec, bins, iterations, queueLimit, utilization, seed } = options
  const loads = utilization === undefined ? undefined : [utilization]
  const settings = { workload: workloadSelection(options, 'all'), spec, bins, iterations, queueLimit, loads, seed }
  await runAndPrint({ kind: 'aggregation-comparison', settings, source: importSettings(files, options) }, options)
}

export function addFitCommand(program: Command): void {
  const fit = program
    .command('fit')
    .description('fit one arrival model to a log')
    .optionsGroup('Fitting:')
    .requiredOption('--model <spec>', specGrammar)
  addWorkersOption(fit, '1, or learned from the durations')
  addFittingOptions(fit)
    .optionsGroup('Bins against the whole trace:')
    .addOption(
      new Option(
        '--compare-aggregation',
        'time EM on logarithmic bins, uniform bins and no bins, for --iterations steps (default: 50)',
      ).conflicts(['aggregation', 'starts', 'slotWidth', 'project', 'service', 'servers']),
    )
    .option('--queue-limit <n>', 'of the one worker that the trace and those fits feed (default: 9)', wholeValue)
    .addOption(utilizationOption('of that worker (default: 50% and 80%)'))
  fit.action(async (files: string[], options: Options) => {
    if (options.compareAggregation) return compareAggregation(files, options)
    if ((options.queueLimit ?? options.utilization) !== undefined)
      throw new Refusal('--queue-limit and --utilization belong to --compare-aggregation; add it, or leave them out.')
    const workload = { ...workloadSelection(options, 'all'), server: knownServer({ servers: options.servers }) }
    const settings = { workload, spec: options.model, options: fitOptions(options) }
    await runAndPrint({ kind: 'model', settings, source: importSettings(files, options) }, options)
  })
}
