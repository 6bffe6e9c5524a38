import { InvalidArgumentError, Option, type Command } from 'commander'
import { Refusal } from '@shared/refusal'
import type { StudyRequest } from '@shared/studies'
import { surgeOfScenario } from '@shared/studies/surge/of-scenario'
import { surgePresets } from '@shared/studies/surge/presets'
import { surgeMethods, type Change, type SurgeSettings } from '@shared/studies/surge/schema'
import { hasScale } from '@shared/workload'
import { readScenarioFile } from '../../../import/scenario-file'
import { addIncidentOptions, incidentOf, type IncidentOptions } from '../incident-options'
import { addLimitOptions, addNodeOptions } from '../known-server'
import { multipleValue, numberValue, rateValue, secondsValue, shareValue, wholeValue } from '../options'
import { printWarning } from '../output'
import { addQueueLimitOption } from '../queue-options'
import { chosenItem, runOnInput, type Input } from '../study-input'
import { addTrafficOptions, trafficOf, type TrafficOptions } from '../traffic-input'

type Flags =
  'workers' | 'nodeCount' | 'balancer' | 'returns' | 'serviceScv' | 'start' | 'horizon' | 'method' | 'simulate'
interface Options extends TrafficOptions, IncidentOptions, Partial<Pick<SurgeSettings, Flags>> {
  preset?: keyof typeof surgePresets
  scenario?: string
  rate?: number
  change?: Change[]
  backlog?: number
  meanService?: number
}
type Settings = StudyRequest<'surge'>['settings']

const changeHelp = `
A change is WHAT@START+DURATION; without +DURATION it never ends.
  x3@1min+5min           the traffic triples for five minutes
  200/s@10min            it runs at 200 requests a second from then on
  copy@800+400           a second, independent source like the first is on
  50/s:2s:8s@1min+1h     a source is on that sends 50/s in bursts of 2 s, with pauses of 8 s

  caudal surge access.log --change x3@1min+5min
  caudal surge access.log --change x3@20s+10s --timeout 1s --retries 2
  caudal surge access.log --lose-node 20s+1min
  caudal surge jobs.log --start-backlog 5000
  caudal surge --rate 6 --mean-service 500ms --workers 8 --queue-limit 500 --change x3@1min+5min`

function changeValue(text: string, earlier: Change[] = []): Change[] {
  const parts =
    /^(?:([x×][^@]+|[^@]+[x×])|(copy)|([^@:]+(?:\/ ?\w+|rps|rpm))(?::([^:@]+):([^:@]+))?)@([^+]+)(?:\+(.+))?$/i.exec(
      text.trim(),
    )
  if (!parts) throw new InvalidArgumentError('Give a change such as x3@1min+5min, 200/s@10min or copy@800+400.')
  const [, factor, copy, rate, on, off, from, duration] = parts
  const period = { from: secondsValue(from), duration: duration ? secondsValue(duration) : null }
  const change: Change = factor
    ? { kind: 'times', ...period, factor: multipleValue(factor) }
    : copy
      ? { kind: 'copy', ...period }
      : on
        ? {
            kind: 'on-off',
            ...period,
            peakRate: rateValue(rate),
            meanOn: secondsValue(on),
            meanOff: secondsValue(off),
          }
        : { kind: 'rate', ...period, rate: rateValue(rate) }
  return [...earlier, change]
}

/** Service times come from one place, so that no flag is overruled in silence. */
function refuseTwoServices({ items }: Input, files: string[], options: Options): void {
  const { service, meanService, serviceScv, preset } = options
  if (!service || service.kind === 'auto') return
  if (files.length === 0 || (items && chosenItem(items, options, ['trace', 'model']).kind === 'model'))
    throw new Refusal(
      '--service describes the requests of a log, and none is used; give --mean-service and --service-scv.',
    )
  const other = preset ? '--preset' : meanService === undefined ? null : '--mean-service'
  if (other && hasScale(service))
    throw new Refusal(`--service and ${other} both give the service time; leave out one of them.`)
  if (serviceScv !== undefined && (service.kind === 'exponential' || service.kind === 'distribution'))
    throw new Refusal(
      '--service and --service-scv both give the variability of the service times; leave out one of them.',
    )
}

async function trafficFor(input: Input, files: string[], options: Options): Promise<Partial<Settings>> {
  const { rate, preset } = options
  if (options.scenario !== undefined) {
    if (files.length === 0 && (rate ?? preset ?? options.model) === undefined) return {}
    throw new Refusal('A scenario holds the traffic already; leave out the logs, --rate, --model and --preset.')
  }
  if (files.length > 0) {
    const { workload, modelId } = await trafficOf(input, files, options)
    if (modelId !== undefined) return { traffic: { kind: 'model', modelId, rate } }
    if (rate === undefined) return { traffic: { kind: 'trace' }, workload }
    return { traffic: { kind: 'steady', rate }, logServer: true, workload }
  }
  if (options.model !== undefined) throw new Refusal('--model needs logs to fit it to; name them.')
  if (rate !== undefined) return { traffic: { kind: 'steady', rate } }
  if (preset) return {}
  throw new Refusal('There is no traffic to study; give logs, a project, --rate, --scenario or --preset.')
}

export function addSurgeCommand(program: Command): void {
  const command = program
    .command('surge')
    .description('follow a spike, a retry storm, a lost node or a backlog: does the server recover, and when?')
    .addHelpText('after', changeHelp)
    .optionsGroup('Server:')
    .option('--workers <n>', 'requests served at once (default: as learned for each node, or else 1)', wholeValue)

  addQueueLimitOption(addLimitOptions(addNodeOptions(command)), '--backlog')
    .option('--returns <share>', 'served requests that come straight back, as with keep-alive (default: 0)', shareValue)
    .option('--mean-service <time>', "the mean service time (default: the log's)", secondsValue)
    .option(
      '--service-scv <n>',
      "its variability (default: the log's, or 1 as for an exponential distribution)",
      numberValue,
    )
  addIncidentOptions(command)
    .optionsGroup('Method:')
    .addOption(new Option('--method <name>', 'default: the most accurate that fits').choices(surgeMethods))
    .option('--simulate', 'check the answer against a simulation')
    .option('--horizon <time>', 'how long to follow the queue (default: until it has recovered)', secondsValue)
    .addOption(new Option('--start <state>', 'the queue at time 0 (default: settled)').choices(['settled', 'empty']))
    .optionsGroup('Traffic:')
    .addOption(new Option('--preset <name>', 'start from an example').choices(Object.keys(surgePresets)))
    .option('--scenario <file>', 'take the traffic and the server from a Scenario, as caudal solve reads it')
    .option(
      '--rate <n>',
      "the baseline requests a second: Poisson (on the log's server, if a log is given), or of the model",
      rateValue,
    )
    .option('--change <what@start+duration>', 'a change in the traffic; may be repeated', changeValue)
  addTrafficOptions(command).action((files: string[], options: Options) =>
    runOnInput(files, options, 'surge', async (input) => {
      const { preset, change: changes, workers, backlog, returns, meanService, serviceScv } = options
      const { start, horizon, method, simulate, seed, nodeCount, balancer } = options
      refuseTwoServices(input, files, options)
      const flags = {
        changes,
        workers,
        nodeCount,
        balancer,
        backlog,
        returns,
        meanService,
        serviceScv,
        start,
        horizon,
        method,
        simulate,
        seed,
        ...incidentOf(options),
      }
      return {
        ...(preset && surgePresets[preset].settings),
        ...(options.scenario !== undefined && surgeOfScenario(await readScenarioFile(options.scenario, printWarning))),
        ...Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== undefined)),
        ...(await trafficFor(input, files, options)),
      } as Settings
    }),
  )
}
