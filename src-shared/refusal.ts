import type { z } from 'zod'
import type { Reading } from './parse/reading'
import { settingLabel, settingValue } from './setting-labels'

/** An error meant for the user: one plain sentence that names the cause and the remedy. */
export class Refusal extends Error {}

export class Cancelled extends Refusal {
  constructor() {
    super('The job was cancelled.')
  }
}

/** The sentence to show for anything thrown. Never a stack trace. */
export function sentenceFor(error: unknown): string {
  if (error instanceof Refusal) return error.message
  const cause = (error instanceof Error ? error.message : String(error)).split('\n')[0]
  if (/allocation failed|out of memory|invalid (typed )?array length/i.test(cause)) {
    return 'This needs more memory than the machine has free; choose a shorter window or a smaller model.'
  }
  return `Caudal met an internal fault (${cause}); please report it with the settings that you used.`
}

export function valueOrRefuse<Value>(reading: Reading<Value>): Value {
  if ('problem' in reading) throw new Refusal(reading.problem)
  return reading.value
}

type Issue = z.core.$ZodIssue

const bounds: Record<string, string> = { '<': 'below', '<=': 'at most', '>': 'above', '>=': 'at least' }

/** What is wrong, as a clause. `writeBound` writes the bound of a number. */
function clauseFor(issue: Issue, writeBound: (bound: number) => string): string {
  const isNumber = 'origin' in issue && issue.origin === 'number'
  const clause = issue.message
    .replace(/^Invalid input: /, '')
    .replace(
      /^Invalid discriminator value\. Expected (.*)/,
      (_, kinds: string) => `expected one of ${kinds.replaceAll("'", '').replaceAll(' |', ',')}`,
    )
    .replace(/\.$/, '')
    .replace(/^Too (big|small): expected (number|int|array|string) to/, (_, _side, type: string) =>
      type === 'array' ? 'the list must' : 'it must',
    )
    .replace(
      /(be|have) ([<>]=?)(\S+)/,
      (_, verb: string, sign: string, bound: string) =>
        `${verb} ${bounds[sign]} ${isNumber ? writeBound(Number(bound)) : bound}`,
    )
    .replace(/^expected int\b.*/, 'it must be a whole number')
    .replace(/received (NaN|-?Infinity|undefined)/, (_, what: string) =>
      what === 'undefined' ? 'but it is missing' : 'but it is not a finite number',
    )
  return `${clause[0].toLowerCase()}${clause.slice(1)}${issue.code === 'custom' ? '' : '; correct it and try again'}`
}

/** Checks settings against a schema. The first problem becomes a sentence about `subject`, with the setting's label. */
export function parseOrRefuse<Schema extends z.ZodType>(
  schema: Schema,
  data: unknown,
  subject: string,
): z.output<Schema> {
  const parsed = schema.safeParse(data)
  if (parsed.success) return parsed.data
  const [issue] = parsed.error.issues
  const label = settingLabel(issue.path)
  const clause = clauseFor(issue, (bound) => settingValue(issue.path, bound))
  const named = /^(it|the list) must/.test(clause)
    ? clause.replace(/^(it|the list)/, () => `"${label}"`)
    : `for "${label}", ${clause}`
  throw new Refusal(`${subject} is not valid: ${label ? named : clause}.`)
}

/** As `parseOrRefuse`, for JSON that the user wrote: the sentence names its keys, and gives bounds as plain numbers. */
export function parseJsonOrRefuse<Schema extends z.ZodType>(
  schema: Schema,
  data: unknown,
  subject: string,
): z.output<Schema> {
  const parsed = schema.safeParse(data)
  if (parsed.success) return parsed.data
  const [issue] = parsed.error.issues
  const place = issue.path.length > 0 ? ` at "${issue.path.join('.')}"` : ''
  throw new Refusal(`${subject} is not valid${place}: ${clauseFor(issue, String)}.`)
}
