import { Option, type Command } from 'commander'
import { isHeavy } from '@shared/distributions'
import { parseJsonOrRefuse, Refusal } from '@shared/refusal'
import { scenarioSchema } from '@shared/scenario'
import { heavyPresets, type HeavyPreset, type HeavySource } from '@shared/studies/heavy-tails/schema'
import { withTailIndex } from '@shared/studies/heavy-tails/tail-indices'
import { readJsonFile } from '../../../import/json-file'
import { numberValue, wholeValue } from '../options'
import { utilizationOption } from '../queue-options'
import { addRenamedOption } from '../renamed-flags'
import { runOnInput } from '../study-input'
import { addTrafficOptions, trafficOf, type TrafficOptions } from '../traffic-input'

interface Options extends TrafficOptions {
  preset?: keyof typeof heavyPresets
  scenario?: string
  load?: number
  tailIndex?: number
  law?: 'auto' | 'boxma-cohen' | 'pareto'
  servicePhases?: number
  requests?: number
}

async function sourceWithoutLogs({ preset, scenario: path, load, law, model }: Options): Promise<HeavySource> {
  if ((load ?? law ?? model) !== undefined)
    throw new Refusal(
      '--utilization, --distribution and --model say how to fit logs; name the logs, or leave them out.',
    )
  if (preset) return heavyPresets[preset].source
  if (path === undefined)
    throw new Refusal('There is no traffic to study; give logs, a project, --scenario or --preset.')
  const { arrival, service, servers, capacity, feedback } = parseJsonOrRefuse(
    scenarioSchema,
    await readJsonFile(path),
    'The scenario',
  )
  if (arrival.kind === 'n-burst' && isHeavy(service) && servers === 1 && capacity === null && feedback === 0)
    return { kind: 'n-burst', arrival, service }
  throw new Refusal(
    'This comparison takes "n-burst" arrivals and "boxma-cohen" or "pareto" service with one worker and no queue limit; use "caudal solve" for any other scenario.',
  )
}

/** The example or scenario, with --tail-index in place of its own. */
async function settingsWithoutLogs(options: Options): Promise<Omit<HeavyPreset, 'label'>> {
  const { preset, tailIndex } = options
  const source = await sourceWithoutLogs(options)
  const example: HeavyPreset | undefined = preset && heavyPresets[preset]
  if (tailIndex === undefined || source.kind === 'trace') return { source, tailIndices: example?.tailIndices }
  return { source: { ...source, service: withTailIndex(source.service, tailIndex) } }
}

export function addHeavyTailsCommand(program: Command): void {
  const command = program
    .command('heavy-tails')
    .description('model service times with infinite variance: N-Burst/G/1 beside N-Burst/ME/1 and replay')
    .optionsGroup('Without logs:')
    .addOption(new Option('--preset <name>', 'an example').choices(Object.keys(heavyPresets)).conflicts('scenario'))
    .option('--scenario <file>', 'a Scenario with "n-burst" arrivals and heavy-tailed service')
    .option('--requests <n>', 'requests in each simulated run (default: 100000)', wholeValue)
    .optionsGroup('Model:')

  addRenamedOption(command, utilizationOption('such as 70% (default: as measured, or 50%)')).option(
    '--tail-index <n>',
    'of the service times (default: estimated, or that of the example or scenario)',
    numberValue,
  )

  const distribution = new Option('--distribution <name>', 'of the service times (default: the better fit)')
  addRenamedOption(command, distribution.choices(['auto', 'boxma-cohen', 'pareto'])).option(
    '--service-phases <n>',
    "phases of the ME server's truncated tail (default: 5)",
    wholeValue,
  )
  addTrafficOptions(command).action((files: string[], options: Options) =>
    runOnInput(files, options, 'heavy-tails', async (input) => {
      const { load, tailIndex, law, servicePhases, requests, seed } = options
      if (files.length === 0) return { ...(await settingsWithoutLogs(options)), servicePhases, requests, seed }
      if ((options.preset ?? options.scenario ?? requests) !== undefined)
        throw new Refusal(
          '--preset, --scenario and --requests take the place of logs; leave out either them or the logs.',
        )
      const { workload, modelId } = await trafficOf(input, files, options)
      return { source: { kind: 'trace', load, tailIndex, law, modelId }, workload, servicePhases, seed }
    }),
  )
}
