import { InvalidArgumentError, type Command } from 'commander'
import { readMoment } from '@shared/parse/moment'
import { Refusal, valueOrRefuse } from '@shared/refusal'
import { isKind, type Item, type StudyRequest } from '@shared/studies'
import { gateSentence, readCondition } from '@shared/studies/diff/gates'
import { forBoth, gateMetrics, type Both, type Condition, type SideName } from '@shared/studies/diff/schema'
import { parseTarget, type Target } from '@shared/target'
import { wholeWindow } from '@shared/windows'
import type { Workbench } from '../../../workbench/workbench'
import { failGate } from '../exit-codes'
import { itemNumber } from '../item-option'
import { addLoggedServerOptions, knownServer, type KnownServerOptions } from '../known-server'
import { accepted, addOutputOptions } from '../options'
import { printItem, printWarning } from '../output'
import { addPdfOptions, writePdf } from '../pdf-option'
import { withWorkbench } from '../session'
import { isProjectInput, latestServer, refuseLogOptions, type InputOptions } from '../study-input'
import { addWorkloadOptions, importSettings, windowSettings, windowValue } from '../trace-options'

type Window = NonNullable<InputOptions['window']>

interface Options extends InputOptions, KnownServerOptions, Partial<Both<Window>> {
  split?: string
  beforeItem?: string
  afterItem?: string
  target?: Target
  failIf?: Condition[]
  strict?: boolean
}

function targetValue(text: string): Target {
  const target = parseTarget(text)
  if (!target) throw new InvalidArgumentError('Give a target such as p99=200ms or mean=50ms.')
  return target
}

const namesWindows = ({ split, before, after }: Options): boolean => (split ?? before ?? after) !== undefined

function checkInput(files: string[], options: Options): void {
  const { split, before, after, window, service } = options
  const isProject = isProjectInput(files)
  if (files.length > 2)
    throw new Refusal(
      `Two logs are compared, and ${files.length} were given; put each side's files in a folder of its own.`,
    )
  if (!isProject && files.some((file) => isProjectInput([file])))
    throw new Refusal('Give two logs, or one project that holds both traces.')
  if (service && service.kind !== 'auto')
    throw new Refusal('This command learns the work from the logged durations; leave out --service.')
  if (split !== undefined && (files.length > 1 || (before ?? after ?? window) !== undefined))
    throw new Refusal('--split cuts one whole log in two; for anything else, use --before and --after.')
  if (!isProject && (options.beforeItem ?? options.afterItem) !== undefined)
    throw new Refusal('--before-item and --after-item choose within a project; give a .caudal file or leave them out.')
  if (!isProject && files.length === 1 && split === undefined && !(before && after))
    throw new Refusal('One log needs two windows; give a second log, --split 10:30, or --before and --after.')
}

async function importedTraces(workbench: Workbench, files: string[], options: Options): Promise<Both<Item<'trace'>>> {
  const read = (file: string): Promise<Item<'trace'>> =>
    workbench.run({ kind: 'trace', settings: importSettings([file], options) })
  const before = await read(files[0])
  return { before, after: (files[1] ?? files[0]) === files[0] ? before : await read(files[1]) }
}

/** By default the last two traces or, if windows are given, the last one twice. */
async function savedTraces(workbench: Workbench, options: Options): Promise<Both<Item<'trace'>>> {
  const { items } = await workbench.project()
  const ids = items.filter(({ kind }) => kind === 'trace').map(({ id }) => id)
  const [givenBefore, givenAfter] = [options.beforeItem, options.afterItem].map((given) =>
    given === undefined ? undefined : itemNumber(items, given),
  )
  const after = namesWindows(options)
    ? (givenAfter ?? givenBefore ?? ids.at(-1))
    : (givenAfter ?? ids.findLast((id) => id !== givenBefore))
  const before = givenBefore ?? (namesWindows(options) ? after : ids.findLast((id) => id !== after))
  if (before === undefined || after === undefined)
    throw new Refusal(
      'The project holds no two traces to compare; give two logs, or windows with --split or --before and --after.',
    )
  const traceOf = async (id: number): Promise<Item<'trace'>> => {
    const item = await workbench.item(id)
    if (isKind(item, 'trace')) return item
    throw new Refusal(`Item ${id} is not a trace; choose one that "caudal project list" shows as such.`)
  }
  return { before: await traceOf(before), after: await traceOf(after) }
}

function windowsOf({ before: { result: summary } }: Both<Item<'trace'>>, options: Options): Both<Window> {
  const { split } = options
  if (split === undefined) return forBoth((side) => options[side] ?? options.window ?? 'all')
  const { end } = wholeWindow(summary)
  if (end === 0) throw new Refusal('This log covers no time, so it cannot be split; use a longer one.')
  const moment = split === 'half' ? end / 2 : valueOrRefuse(readMoment(split, summary))
  if (!(moment > 0 && moment < end))
    throw new Refusal('That moment is not inside the log; give one that is, or --split half.')
  return { before: { start: 0, end: moment }, after: { start: moment, end } }
}

async function diff(files: string[], options: Options): Promise<void> {
  checkInput(files, options)
  const isProject = isProjectInput(files)
  const work = async (workbench: Workbench): Promise<void> => {
    if (isProject) refuseLogOptions(options, await workbench.project())
    const traces = await (isProject ? savedTraces(workbench, options) : importedTraces(workbench, files, options))
    const { items, readOnly } = await workbench.project()
    const windows = windowsOf(traces, options)
    const { node, target, failIf, strict, seed } = options
    const sideOf = async (side: SideName): Promise<StudyRequest<'diff'>['settings'][SideName]> => {
      const traceId = traces[side].id
      const saved = await latestServer({ workbench, items }, { traceId, node })
      return {
        traceId,
        node,
        ...windowSettings(windows[side]),
        server: knownServer(options, saved?.settings.workload.server),
      }
    }
    const settings = { before: await sideOf('before'), after: await sideOf('after'), target, failIf, strict, seed }
    const item = await workbench.run({ kind: 'diff', settings, save: !readOnly })
    const names = workbench.logNamesOf(item)
    printItem(item, options, names)
    await writePdf(workbench, options)
    const sentencesOf = (wanted: string): string[] =>
      item.result.gates
        .filter(({ outcome }) => outcome === wanted)
        .map((gate) => gateSentence(gate, options.json ? names.kept : names.endpointNames))
    sentencesOf('noise').forEach(printWarning)
    failGate(sentencesOf('failed'))
  }
  await withWorkbench(
    { ...options, project: isProject ? files[0] : options.project },
    work,
    isProject ? 'write' : 'create',
  )
}

export function addDiffCommand(program: Command): void {
  const command = program
    .command('diff')
    .usage('[options] <before> [after]')
    .description('compare two logs, or two windows of one: what changed, why, and what it does to the headroom')
    .optionsGroup('Comparison:')
    .option('--split <moment>', 'compare the parts of one log before and after this moment, such as 10:30, 2h or half')
    .option('--before <window>', 'the window before, as START..END', windowValue)
    .option('--after <window>', 'the window after, as START..END', windowValue)
    .option('--before-item <number or name>', 'of a project: the trace before (default: the last but one)')
    .option('--after-item <number or name>', 'of a project: the trace after (default: the last)')
    .option('--target <goal>', 'also compare the headroom up to this latency, such as p99=500ms', targetValue)
    .option(
      '--fail-if <condition>',
      `exit with code 3 on a change such as 'p99>+10%' or 'errors>+1pp'; may be repeated; of ${gateMetrics.join(', ')}`,
      (text, before: Condition[] = []) => [...before, accepted(readCondition(text))],
    )
    .option('--strict', 'fail on the estimate alone, even when the change is within noise')
    .optionsGroup('What you know of the server:')
  addWorkloadOptions(addLoggedServerOptions(command))
  command.registeredArguments[0].description = 'two logs or folders of logs, one log, or one .caudal project'
  addPdfOptions(addOutputOptions(command)).action(diff)
}
