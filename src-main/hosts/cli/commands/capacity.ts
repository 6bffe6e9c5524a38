import { Option, type Command } from 'commander'
import { specGrammar } from '@shared/model-spec'
import { Refusal } from '@shared/refusal'
import { learnsServer } from '@shared/selection'
import { balancers } from '@shared/server'
import { isKind, type StudyRequest } from '@shared/studies'
import { addedKinds, capacityLimits, growthKinds, type CapacitySettings } from '@shared/studies/capacity/schema'
import { targetExamples, type Target } from '@shared/target'
import { readScenarioFile } from '../../../import/scenario-file'
import { conditionsHelp, failuresOf, moreConditions, type CapacityCondition } from '../capacity-gate'
import { exitCodes, failGate } from '../exit-codes'
import { moreTargets, multipleValue, numberValue, secondsValue, wholeValue } from '../options'
import { addLimitOptions } from '../known-server'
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

type Flags =
  | 'serviceScv'
  | 'users'
  | 'nodeCount'
  | 'balancer'
  | 'servers'
  | 'room'
  | 'speed'
  | 'traffic'
  | 'load'
  | 'growth'
  | 'addedTraffic'
  | 'exactStates'
type CapacityOptions = InputOptions &
  Partial<Pick<CapacitySettings, Flags>> & {
    target?: Target[]
    failIf?: CapacityCondition[]
    model?: string
    scenario?: string
    serviceTime?: number
    endpoint?: string
    endpointSpeed?: number
  }
type Settings = StudyRequest<'capacity'>['settings']

function endpointOf({ endpoint, endpointSpeed }: CapacityOptions): Settings['endpoint'] {
  if (endpoint === undefined && endpointSpeed !== undefined)
    throw new Refusal('--endpoint-speed needs an endpoint to apply to; name one with --endpoint.')
  if (endpoint === undefined) return undefined
  return { endpoint: /^[1-9]\d*$/.test(endpoint) ? Number(endpoint) : endpoint, speed: endpointSpeed ?? 2 }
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

/**
 * A log is planned from as it is. So is a project's trace, if its server can be learned and no model was asked for.
 * Otherwise a project gives the model that its analysis recommends, or a saved one.
 */
async function fromLogs(input: Input, options: CapacityOptions): Promise<Settings> {
  const { items, workbench } = input
  const fromTrace = async (): Promise<Settings> => ({
    workload: await selectionFor(input, options),
    spec: options.model,
  })
  const header =
    items &&
    options.model === undefined &&
    !namesWorkload(options) &&
    chosenItem(items, options, ['comparison', 'model', 'trace', 'server'])
  if (!header || header.kind === 'trace') return fromTrace()
  const item = await workbench.item(header.id)
  if (!isKind(item, 'comparison') && !isKind(item, 'model')) return fromTrace()
  const { workload } = item.settings
  const isChosenModel = options.item !== undefined && item.kind === 'model'
  if (
    !isChosenModel &&
    options.serviceTime === undefined &&
    items.some(({ id, kind }) => id === workload.traceId && kind === 'trace')
  ) {
    const trace = await workbench.item(workload.traceId ?? 0)
    if (isKind(trace, 'trace') && learnsServer(trace.result, workload)) return fromTrace()
  }
  // With its workload, a model that was tuned for other workers is fitted again.
  const unlessChosen = isChosenModel ? {} : { workload }
  if (!isKind(item, 'comparison')) return { modelId: item.id, ...unlessChosen }
  const modelId = item.result.models.find(({ name }) => name === item.result.recommended)?.itemId
  return items.some(({ id }) => id === modelId) ? { modelId, workload } : fromTrace()
}

export function addCapacityCommand(program: Command): void {
  const command = program
    .command('capacity')
    .description('predict latency at more traffic, and find the max traffic, or the workers and nodes, for a target')
    .optionsGroup('Study:')
    .option(
      '--target <goal>',
      `such as ${targetExamples}; repeat it to meet several (default: a p99 is proposed)`,
      moreTargets,
    )
    .option('--fail-if <condition>', `exit with code ${exitCodes.gateFailed} on: ${conditionsHelp}`, moreConditions)

  addWorkersOption(command, 'as learned, on each node; else 1, or enough to keep up')
  addQueueLimitOption(command)
    .option('--speed <factor>', "each worker's speed, as a multiple of today's", multipleValue)
    .option('--service-time <time>', "today's mean service time, in place of the model's", secondsValue)
    .option('--service-scv <scv>', 'how it varies: 0 is constant, 1 exponential, more is uneven', numberValue)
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
    .addOption(
      new Option('--users <n>', 'the users to plan for, from a closed load test')
        .argParser(wholeValue)
        .conflicts(['traffic', 'load']),
    )
    .option('--node-count <n>', 'the nodes to plan with (default: as learned; else 1)', wholeValue)
    .addOption(
      new Option('--balancer <kind>', 'how requests are spread over them (default: as learned)').choices(balancers),
    )
    .option('--endpoint <number or template>', 'make this endpoint faster, such as "GET /items/{id}"')
    .option('--endpoint-speed <factor>', "its speed, as a multiple of today's (default: 2)", multipleValue)
  addLimitOptions(command)
    .optionsGroup('Model:')
    .option(
      '--model <spec>',
      `the traffic model to fit (default: Calibrated; on a learned server, MMPP(2) where replay cannot answer): ${specGrammar}`,
    )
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
    const {
      target: targets = [],
      users,
      nodeCount,
      balancer,
      speed,
      traffic,
      load,
      growth,
      addedTraffic,
      exactStates,
      serviceTime,
    } = options
    if (options.failIf && targets.length === 0)
      throw new Refusal('--fail-if needs a target to go by; give one with --target.')
    const goal = { target: targets.at(-1), otherTargets: targets.slice(0, -1) }
    const demand = { traffic, users, load, growth, addedTraffic }
    const endpoint = endpointOf(options)
    const settingsFor = async (input: Input): Promise<Settings> => {
      const from = await (options.scenario === undefined ? fromLogs(input, options) : fromScenario(options.scenario))
      const station = { servers: options.servers ?? from.servers, room: options.room ?? from.room, speed }
      return {
        ...from,
        ...station,
        ...goal,
        ...demand,
        meanService: serviceTime,
        serviceScv: options.serviceScv,
        nodeCount,
        balancer,
        endpoint,
        exactStates,
      }
    }
    await runOnInput(files, options, 'capacity', settingsFor, ({ result }) =>
      failGate(failuresOf(result, options.failIf ?? [])),
    )
  })
}
