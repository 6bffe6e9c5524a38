import { InvalidArgumentError, Option, type Command } from 'commander'
import { specGrammar } from '@shared/model-spec'
import { Refusal } from '@shared/refusal'
import { isKind, type StudyRequest } from '@shared/studies'
import { addedKinds, capacityLimits, growthKinds, type CapacitySettings } from '@shared/studies/capacity/schema'
import { parseTarget, type Target } from '@shared/target'
import { readScenarioFile } from '../../../import/scenario-file'
import { multipleValue, secondsValue, wholeValue } from '../options'
import { addQueueLimitOption, addWorkersOption, utilizationOption } from '../queue-options'
import { addRenamedOption } from '../renamed-flags'
import { printWarning } from '../output'
import {
  addInputOptions,
  chosenItem,
  namesWorkload,
  runOnInput,
  selectionFor,
  type Input,
  type InputOptions,
} from '../study-input'

type Flags = 'target' | 'servers' | 'room' | 'speed' | 'traffic' | 'load' | 'growth' | 'addedTraffic' | 'exactStates'
type CapacityOptions = InputOptions &
  Partial<Pick<CapacitySettings, Flags>> & { model?: string; scenario?: string; serviceTime?: number }
type Settings = StudyRequest<'capacity'>['settings']

function targetValue(text: string): Target {
  const target = parseTarget(text)
  if (!target) throw new InvalidArgumentError('Give a target such as p99=200ms, mean=50ms or rejected=1e-6.')
  return target
}

async function fromScenario(path: string): Promise<Settings> {
  const scenario = await readScenarioFile(path, printWarning)
  const { arrival, service, servers, capacity, discipline, feedback, schedule, sources } = scenario
  if (discipline !== 'fcfs' || feedback > 0)
    throw new Refusal(
      'The capacity study serves each request once, in order of arrival; remove "discipline" and "feedback".',
    )
  if (schedule.length + sources.length > 0)
    throw new Refusal(
      'The capacity study takes traffic that does not change over time; remove "schedule" and "sources".',
    )
  if (capacity !== null && capacity < servers)
    throw new Refusal(`The scenario's capacity counts the requests in service too; raise it to at least ${servers}.`)
  return { laws: { arrival, service }, servers, room: capacity === null ? null : capacity - servers }
}

/** Chooses the model: in a project, the one that its analysis recommends or a saved one; else a new fit to the trace. */
async function fromLogs(input: Input, options: CapacityOptions): Promise<Settings> {
  const { items, workbench } = input
  const header =
    items &&
    options.model === undefined &&
    !namesWorkload(options) &&
    chosenItem(items, options, ['comparison', 'model', 'trace'])
  if (!header || header.kind === 'trace') return { workload: await selectionFor(input, options), spec: options.model }
  const item = await workbench.item(header.id)
  if (!isKind(item, 'comparison')) return { modelId: item.id }
  return { modelId: item.result.models.find(({ name }) => name === item.result.recommended)?.itemId }
}

export function addCapacityCommand(program: Command): void {
  const command = program
    .command('capacity')
    .description('find the max throughput that meets a latency target, and the workers or speed that it takes')
    .optionsGroup('Study:')
    .option(
      '--target <goal>',
      'such as p99=200ms, mean=50ms or rejected=1e-6 (default: a p99 is proposed)',
      targetValue,
    )

  addWorkersOption(command, '1, or enough to keep up')
  addQueueLimitOption(command)
    .option('--speed <factor>', "each worker's speed, as a multiple of today's", multipleValue)
    .option('--service-time <time>', "today's mean service time, in place of the model's", secondsValue)
    .option('--traffic <factor>', "the traffic to plan for, as a multiple of today's", multipleValue)

  addRenamedOption(command, utilizationOption('the same, as the utilisation of the workers').conflicts('traffic'))
    .addOption(
      new Option('--growth <kind>', 'how the planned traffic comes about (default: faster)').choices(growthKinds),
    )
    .addOption(
      new Option('--added-traffic <kind>', "bursty like today's (the default), or not at all").choices(addedKinds),
    )
    .option(
      '--exact-states <n>',
      `solve several workers exactly up to this size (default: ${capacityLimits.quickStates}, at most ${capacityLimits.exactStates})`,
      wholeValue,
    )
    .optionsGroup('Model:')
    .option('--model <spec>', `the model to fit (default: Calibrated): ${specGrammar}`)
    .addOption(
      new Option('--scenario <file>', 'take the traffic and service from a Scenario, in place of logs').conflicts([
        'model',
        'service',
        'window',
        'node',
      ]),
    )
  addInputOptions(command, "the model, analysis or trace (default: the latest analysis's recommended model)")
  command.registeredArguments[0].argOptional()
  command.action(async (files: string[], options: CapacityOptions) => {
    if (files.length > 0 === (options.scenario !== undefined))
      throw new Refusal('The traffic must come from one place; give logs, a project, or --scenario FILE.')
    const { target, speed, traffic, load, growth, addedTraffic, exactStates, serviceTime } = options
    await runOnInput(files, options, 'capacity', async (input) => {
      const from = await (options.scenario === undefined ? fromLogs(input, options) : fromScenario(options.scenario))
      const station = { servers: options.servers ?? from.servers, room: options.room ?? from.room, speed }
      return { ...from, ...station, meanService: serviceTime, target, traffic, load, growth, addedTraffic, exactStates }
    })
  })
}
