/** The options of the commands that fit arrival models. */
import { Option, type Command } from 'commander'
import { aggregationMethods, type AggregationSettings, type FitOptions } from '@shared/studies/fit/schema'
import { addOutputOptions, secondsValue, wholeValue } from './options'
import type { OutputOptions } from './session'
import { addWorkloadOptions, type WorkloadOptions } from './trace-options'

export interface FittingOptions
  extends WorkloadOptions, OutputOptions, Pick<FitOptions, 'starts' | 'iterations' | 'slotWidth'> {
  aggregation?: AggregationSettings['method']
  bins?: number
}

export function addFittingOptions(command: Command): Command {
  command
    .option('--starts <k>', 'how many starts to try', wholeValue)
    .option('--iterations <n>', 'the max E-steps of each start', wholeValue)
    .addOption(
      new Option('--aggregation <method>', 'how interarrival times are binned (default: logarithmic)').choices(
        aggregationMethods,
      ),
    )
    .option('--bins <n>', 'the max number of bins (default: 300)', wholeValue)
    .option('--slot-width <time>', 'the slot of control-state models (default: chosen against replay)', secondsValue)
  return addOutputOptions(addWorkloadOptions(command))
}

export function fitOptions({
  seed,
  starts,
  iterations,
  slotWidth,
  aggregation,
  bins,
}: FittingOptions): Omit<Partial<FitOptions>, 'aggregation'> & { aggregation: Partial<AggregationSettings> } {
  return { seed, starts, iterations, slotWidth, aggregation: { method: aggregation, bins } }
}
