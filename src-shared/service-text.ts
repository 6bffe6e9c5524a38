/** Service times as they are typed on the command line. */
import { distributionSchema } from './distributions'
import { readQuantity, type Quantity } from './parse/quantity'
import type { Reading } from './parse/reading'
import { parseJsonOrRefuse, Refusal, valueOrRefuse } from './refusal'
import type { ServiceSpec } from './workload'

export const serviceSyntax =
  'auto, exponential[:MEAN], constant:TIME, MEAN:SCV, duration, regressed[:COLUMN,...], a sum such as "2ms + 80ns*size" or "30ms*tokens", proportional:COLUMN, or a distribution in JSON'

function refuse(text: string): never {
  throw new Refusal(`"${text}" names no service times; give ${serviceSyntax}.`)
}

type ReadPart = (kind: Quantity, part: string, min: number) => number

function sumOf(text: string, read: ReadPart): ServiceSpec {
  let base = 0
  const terms = text.split(/(?<!\de)\+/i).flatMap((term) => {
    const [cost, column, extra] = term.split(/[*×]/).map((part) => part.trim())
    const perUnit = read('time', cost, 0)
    if (extra !== undefined || column === '') refuse(text)
    if (column === undefined) base += perUnit
    return column === undefined ? [] : [{ column, perUnit }]
  })
  if (terms.length > 0) return { kind: 'columns', base, terms }
  throw new Refusal(`"${text}" gives a mean but no shape; write exponential:${text} or constant:${text}.`)
}

function parseDistribution(text: string): ServiceSpec {
  let distribution: unknown
  try {
    distribution = JSON.parse(text)
  } catch {
    refuse(text)
  }
  return { kind: 'distribution', law: parseJsonOrRefuse(distributionSchema, distribution, 'The distribution') }
}

/** `accept` takes the value from each number's reading, or refuses it. */
export function parseService(text: string, accept: (reading: Reading) => number = valueOrRefuse): ServiceSpec {
  const read: ReadPart = (kind, part, min) =>
    /\d/.test(part) ? accept(readQuantity(kind, part, { min })) : refuse(text)
  if (text.trimStart().startsWith('{')) return parseDistribution(text)
  if (text === 'auto' || text === 'exponential' || text === 'duration') return { kind: text }
  const [word, argument] = text.split(/:(.*)/)
  if (word === 'regressed') return { kind: word, on: argument ? argument.split(',') : ['size'] }
  if (!argument) return sumOf(text, read)
  if (word === 'proportional') return { kind: word, column: argument }
  const time = (typed: string): number => read('time', typed, Number.MIN_VALUE)
  if (word === 'exponential') return { kind: word, mean: time(argument) }
  const [mean, scv] = word === 'constant' ? [time(argument), 0] : [time(word), read('number', argument, 0)]
  return { kind: 'distribution', law: { kind: 'moments', mean, scv } }
}
