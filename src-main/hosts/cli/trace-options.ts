/** The options of every command that reads logs, and the settings that they stand for. */
import { resolve } from 'node:path'
import { InvalidArgumentError, Option, type Command } from 'commander'
import { formatIds, roles, tieMethods, timeUnitNames, type ImportSettings } from '@shared/import-settings'
import { readMomentText, type Moment } from '@shared/parse/moment'
import { exactTime } from '@shared/parse/time'
import { Refusal } from '@shared/refusal'
import { parseRule, type Rule } from '@shared/request-rules'
import { parseService, serviceSyntax } from '@shared/service-text'
import type { StudyRequest } from '@shared/studies'
import type { ServiceSpec, WorkloadSelection } from '@shared/workload'
import { accepted, secondsValue, wholeValue } from './options'
import { addRenamedOption } from './renamed-flags'

export interface ImportOptions extends Partial<Omit<ImportSettings, 'files' | 'format'>> {
  inputFormat?: ImportSettings['format']
  column?: ImportSettings['columns']
  measure?: string[]
  class?: ImportSettings['classes']
}

export interface WorkloadOptions extends ImportOptions {
  service?: ServiceSpec
  window?: WorkloadSelection['window'] | WorkloadSelection['clockWindow']
  node?: number
}

/** Wraps a parser so that its Refusal is reported as an invalid value of the option. */
function valueOf<Value, Before>(
  parse: (text: string, before?: Before) => Value,
): (text: string, before?: Before) => Value {
  return (text, before) => {
    try {
      return parse(text, before)
    } catch (error) {
      throw error instanceof Refusal ? new InvalidArgumentError(error.message) : error
    }
  }
}

const moreRules = valueOf((text, before: Rule[] = []) => [...before, parseRule(text)])

const moreClasses = valueOf((text, before: ImportOptions['class'] = []) => {
  const [, name, rule] = /^([^:=]+):(.+)$/.exec(text) ?? []
  if (!name) throw new Refusal('Give a name, a colon and a rule, as in "images: path=*.png,*.jpg".')
  return [...before, { name, rule: parseRule(rule) }]
})

function moreColumns(text: string, before: ImportOptions['column'] = {}): ImportOptions['column'] {
  const [, role, name] = /^(\w+)=(.+)$/.exec(text) ?? []
  if (!roles.some((known) => known === role))
    throw new InvalidArgumentError(`Give ROLE=NAME; the roles are ${roles.join(', ')}.`)
  return { ...before, [role]: name }
}

/** The trace and its zone are not known yet. */
function edgeValue(text: string): Moment {
  const reading = readMomentText(text)
  return accepted(
    'problem' in reading
      ? reading
      : { ...reading, understood: `${reading.understood}, or in the zone that --zone names` },
  )
}

export function windowValue(text: string): WorkloadOptions['window'] {
  if (text === 'all' || text === 'auto') return text
  const edges = text.split(/\.\.| to /)
  if (edges.length !== 2)
    throw new InvalidArgumentError('Give all, auto, or START..END, as in 2h..3.5h or 09:15..10:00.')
  const [from, to] = edges
  const start = from === '' ? { offset: 0 } : edgeValue(from)
  const end = to === '' ? { offset: 1e12 } : edgeValue(to)
  if (!('offset' in start && 'offset' in end)) return { from, to }
  if (start.offset < end.offset) return { start: start.offset, end: end.offset }
  throw new InvalidArgumentError(
    `The window starts at ${exactTime(start.offset)} and ends at ${exactTime(end.offset)}; make its end later than its start.`,
  )
}

/** The settings for a value of --window. Clock times wait for the trace, and so are a setting of their own. */
export const windowSettings = (window: NonNullable<WorkloadOptions['window']>): Partial<WorkloadSelection> =>
  typeof window === 'object' && 'from' in window ? { clockWindow: window } : { window }

function nodeValue(text: string): number {
  const node = wholeValue(text)
  if (node < 1) throw new InvalidArgumentError('Nodes are numbered from 1.')
  return node - 1
}

function addImportOptions(command: Command): Command {
  const choice = (flags: string, help: string, choices: readonly string[]): Option =>
    new Option(flags, help).choices(choices)
  command
    .argument(
      '<file...>',
      'logs, tables or packet captures: plain, packed, in archives or in folders; "-" is standard input',
    )
    .optionsGroup('Log format (detected unless given):')
    .option('--nodes', 'keep the files apart as the nodes of a cluster, instead of merging them')
    .addOption(choice('--input-format <name>', 'the format of the files', formatIds))
    .option('--log-format <line>', "Apache's LogFormat or nginx's log_format line")
    .option('--pattern <regex>', 'a regular expression with named groups: (?<time>...), size, duration, status, path')
    .option('--column <role=name>', `a column by name or number, or none; roles: ${roles.join(', ')}`, moreColumns)
    .option('--measure <name>', 'keep this numeric column too', (name, before: string[] = []) => [...before, name])
    .addOption(
      choice('--numbers <meaning>', 'what bare numbers are; gaps are interarrival times', [
        'auto',
        'gaps',
        'timestamps',
        'counts',
      ]),
    )
    .option('--interval <time>', 'the time that each count covers', secondsValue)
    .addOption(choice('--time-unit <unit>', 'the unit of numeric timestamps and interarrival times', timeUnitNames))
    .addOption(choice('--duration-unit <unit>', 'the unit of durations', timeUnitNames))

  return addRenamedOption(
    command,
    choice('--timestamp <moment>', 'the moment of a request that its timestamp marks', ['start', 'end']),
  )
    .option(
      '--zone <zone>',
      'the zone of the clock, and of timestamps that name none, such as Europe/Berlin (default: UTC)',
    )
    .addOption(choice('--date-order <order>', 'how to read 01/02/2024', ['dmy', 'mdy', 'ymd']))
    .addOption(choice('--decimal <mark>', 'the decimal mark', ['point', 'comma']))
    .option(
      '--encoding <name>',
      'the code page of files with no byte-order mark (default: UTF-8, or else windows-1252)',
    )
    .addOption(choice('--transactions <rows>', "JMeter's transaction totals (default: all)", ['all', 'drop', 'only']))
    .option('--span-service <name>', 'in distributed traces, the service to study (default: the one at the front)')
    .option('--keep-duplicates', 'count a run of lines that repeats an earlier one (default: it is taken for a copy)')
    .addOption(choice('--ties <method>', 'how to spread requests that share a timestamp', tieMethods))
    .option('--seed <n>', 'the seed of every random choice (default: 1)', wholeValue)
    .option('--endpoint-names', 'write route templates, not numbers, to the project, the report and JSON')
    .optionsGroup('Filters and classes (a rule is like "path=/api/* method=GET,POST status=2xx size>10k"):')
    .option('--only <rule>', 'keep only requests that meet one of these rules', moreRules)
    .option('--except <rule>', 'leave out requests that meet this rule', moreRules)
    .option('--class <name:rule>', 'label the requests that meet the rule', moreClasses)
    .option('--class-by <field>', 'label the other requests by method, status, endpoint, node or any column')
}

/** Includes the import options. */
export function addWorkloadOptions(command: Command): Command {
  return addImportOptions(command)
    .optionsGroup('Workload:')
    .option(
      '--window <window>',
      'all, auto (the busiest steady period), or START..END such as 2h..3.5h or 09:15..10:00',
      windowValue,
    )
    .option(
      '--node <n>',
      'use only this node, counted from 1: an upstream in the log, or a file with --nodes',
      nodeValue,
    )
    .option(
      '--service <times>',
      `the service times: ${serviceSyntax}`,
      valueOf((text) => parseService(text, accepted)),
    )
}

/** The columns that service times are made from, which the import then has to keep. */
function measuresFor(service?: ServiceSpec): string[] {
  const named = service?.kind === 'columns' ? service.terms.map(({ column }) => column) : []
  const others = service?.kind === 'regressed' ? service.on : service?.kind === 'proportional' ? [service.column] : []
  return [...named, ...others].filter((name) => name !== 'size' && name !== 'duration')
}

export function importSettings(files: string[], options: WorkloadOptions): NonNullable<StudyRequest['source']> {
  const { nodes, logFormat, pattern, numbers, interval, timeUnit, durationUnit, stamp, zone, dateOrder } = options
  const { decimal, encoding, transactions, spanService, only, except, classBy, ties, endpointNames, seed } = options
  const measures = [...new Set([...(options.measure ?? []), ...measuresFor(options.service)])]
  return {
    files: files.map((file) => (file === '-' ? file : resolve(file))),
    format: options.inputFormat,
    columns: options.column,
    measures: measures.length > 0 ? measures : undefined,
    classes: options.class,
    keepDuplicates: options.keepDuplicates,
    ...{ nodes, logFormat, pattern, numbers, interval, timeUnit, durationUnit, stamp, zone, dateOrder },
    ...{ decimal, encoding, transactions, spanService, only, except, classBy, ties, endpointNames, seed },
  }
}

/** `defaultWindow` is the window that the command uses when the user names none. */
export function workloadSelection(
  { service = { kind: 'auto' }, window, node, seed }: WorkloadOptions,
  defaultWindow: 'all' | 'auto',
): Partial<WorkloadSelection> {
  return { ...windowSettings(window ?? defaultWindow), service, node, seed }
}
