import { Option, type Command } from 'commander'
import { tableCsv } from '@shared/csv'
import { balancers } from '@shared/server'
import { weekTable } from '@shared/studies/autoscale/charts'
import { readPolicies } from '@shared/studies/autoscale/policy-text'
import { policySelections, type AutoscaleSettings, type ScalingPolicy } from '@shared/studies/autoscale/schema'
import { targetExamples } from '@shared/target'
import { addLimitOptions } from '../known-server'
import { accepted, multipleValue, secondsValue, shareValue, targetValue, wholeValue } from '../options'
import { addWorkersOption } from '../queue-options'
import { addInputOptions, runOnInput, selectionFor, type InputOptions } from '../study-input'

type Selection = (typeof policySelections)[number]
type Options = InputOptions &
  Partial<Omit<AutoscaleSettings, 'workload' | 'workers' | 'scaleUp' | 'scaleDown'>> & {
    /** The value of --workers. */
    servers?: number
    scaleUp?: ScalingPolicy[]
    scaleDown?: ScalingPolicy[]
    scaleUpSelect?: Selection
    scaleDownSelect?: Selection
    csv?: boolean
  }

const morePolicies = (text: string, before: ScalingPolicy[] = []): ScalingPolicy[] => [
  ...before,
  ...accepted(readPolicies(text)),
]

function addAutoscalerOptions(command: Command): Command {
  const selection = (direction: string): Option =>
    new Option(`--scale-${direction}-select <rule>`, 'which of several policies holds (default: max)').choices(
      policySelections,
    )
  return command
    .optionsGroup('Autoscaler:')
    .option('--startup-delay <time>', 'until a new node takes requests (default: 60s)', secondsValue)
    .option('--target-utilization <share>', 'replay this one, beside the cheapest that is found', shareValue)
    .option('--min-replicas <n>', 'the fewest nodes (default: searched)', wholeValue)
    .option('--max-replicas <n>', 'the most nodes (default: twice the fixed fleet)', wholeValue)
    .option('--scale-down-window <time>', 'the stabilisation window for scaling down (default: searched)', secondsValue)
    .option('--scale-up-window <time>', 'and for scaling up (default: 0s)', secondsValue)
    .option('--scale-up <policies>', 'the most added in a period (default: 100%/15s,4/15s)', morePolicies)
    .option('--scale-down <policies>', 'the most removed in a period (default: 100%/15s)', morePolicies)
    .addOption(selection('up'))
    .addOption(selection('down'))
    .option('--tolerance <share>', 'how far utilisation may stray before it acts (default: 10%)', shareValue)
    .option('--sync-period <time>', 'how often it acts (default: 15s)', secondsValue)
}

export function addAutoscaleCommand(program: Command): void {
  const command = program
    .command('autoscale')
    .description(
      "the nodes needed in each hour, and the cheapest settings of Kubernetes' autoscaler that keep a target",
    )
    .optionsGroup('Study:')
    .option('--target <goal>', `such as ${targetExamples} (default: a p99 is proposed)`, targetValue)
    .option('--traffic <factor>', 'the traffic to plan for, as a multiple of the logged one', multipleValue)
    .addOption(new Option('--balancer <kind>', 'how requests reach the nodes (default: as learned)').choices(balancers))
    .addOption(new Option('--csv', 'print only the nodes needed in each hour, as CSV').conflicts('json'))
  addAutoscalerOptions(addLimitOptions(addWorkersOption(command, 'as learned, on each node; else 1')))
  addInputOptions(command, 'the trace (default: the latest)').action((files: string[], options: Options) => {
    const { target, traffic, balancer, startupDelay, targetUtilization, minReplicas, maxReplicas } = options
    const { scaleDownWindow, scaleUpWindow, tolerance, syncPeriod } = options
    return runOnInput(
      files,
      { ...options, quiet: options.csv },
      'autoscale',
      async (input) => ({
        // The window of a project's analysis is one steady period, in which there is nothing to scale for.
        workload: { ...(await selectionFor(input, options)), ...(options.window === undefined && { window: 'all' }) },
        workers: options.servers,
        scaleUp: { policies: options.scaleUp, select: options.scaleUpSelect },
        scaleDown: { policies: options.scaleDown, select: options.scaleDownSelect },
        ...{ target, traffic, balancer, startupDelay, targetUtilization, minReplicas, maxReplicas },
        ...{ scaleDownWindow, scaleUpWindow, tolerance, syncPeriod },
      }),
      ({ result }) => options.csv && process.stdout.write(tableCsv(weekTable(result))),
    )
  })
}
