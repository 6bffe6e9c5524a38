import type { z } from 'zod'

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

const bounds: Record<string, string> = { '<': 'below', '<=': 'at most', '>': 'above', '>=': 'at least' }

/** Checks outside data against a schema, and turns the first problem into a sentence about `subject`. */
export function parseOrRefuse<Schema extends z.ZodType>(
  schema: Schema,
  data: unknown,
  subject: string,
): z.output<Schema> {
  const parsed = schema.safeParse(data)
  if (parsed.success) return parsed.data
  const [issue] = parsed.error.issues
  const place = issue.path.length > 0 ? ` at "${issue.path.join('.')}"` : ''
  const problem = issue.message
    .replace(/^Invalid input: /, '')
    .replace(
      /^Invalid discriminator value\. Expected (.*)/,
      (_, kinds: string) => `expected one of ${kinds.replaceAll("'", '').replaceAll(' |', ',')}`,
    )
    .replace(/\.$/, '')
    .replace(/^Too (big|small): expected (number|int|array|string) to/, (_, _side, type: string) =>
      type === 'array' ? 'the list must' : 'it must',
    )
    .replace(/(be|have) ([<>]=?)/, (_, verb: string, sign: string) => `${verb} ${bounds[sign]} `)
    .replace(/received (NaN|-?Infinity|undefined)/, (_, what: string) =>
      what === 'undefined' ? 'but it is missing' : 'but it is not a finite number',
    )
  const remedy = issue.code === 'custom' ? '' : '; correct it and try again'
  throw new Refusal(`${subject} is not valid${place}: ${problem[0].toLowerCase()}${problem.slice(1)}${remedy}.`)
}
