/** Reads a Scenario. An unknown field gets a warning, since ignoring it could solve a different queue than was meant. */
import { parseJsonOrRefuse, Refusal } from '@shared/refusal'
import type { Scenario } from '@shared/scenario'
import { fullScenarioSchema, isPlain, type FullScenario } from '@shared/scenario/classes'
import { isRecord } from './is-record'
import { readJsonFile } from './json-file'

/** Fields that get no warning: comments, and those that an exported model has besides its distributions. */
const ignoredFields =
  /^([$_].*|name|title|description|notes?|comments?|about|format|formatVersion|writtenBy|arrivalDigest|fit|serviceFit|workload|timeUnit)$/

const stem = (key: string): string => key.toLowerCase().replace(/[-_ ]|s$/g, '')

/** The fields of `given` that the schema dropped. One that differs from a real field only in spelling is refused. */
function droppedFields(given: unknown, kept: unknown, place: string): string[] {
  if (!isRecord(given) || !isRecord(kept)) return []
  return Object.keys(given).flatMap((key) => {
    if (Object.hasOwn(kept, key)) return droppedFields(given[key], kept[key], `${place}${key}.`)
    const meant = Object.keys(kept).find((known) => stem(known) === stem(key) && !Object.hasOwn(given, known))
    if (meant) throw new Refusal(`A scenario has no field "${place}${key}"; spell it "${place}${meant}".`)
    return ignoredFields.test(key) ? [] : [place + key]
  })
}

export async function readFullScenarioFile(path: string, warn: (sentence: string) => void): Promise<FullScenario> {
  const given = await readJsonFile(path)
  const scenario = parseJsonOrRefuse(fullScenarioSchema, given, 'The scenario')
  const dropped = droppedFields(given, scenario, '').slice(0, 10)
  if (dropped.length > 0)
    warn(
      `These fields mean nothing in a scenario, and were ignored: ${dropped.map((key) => JSON.stringify(key)).join(', ')}.`,
    )
  return scenario
}

/** For the studies that take one stream of single requests with independent service times. */
export async function readScenarioFile(path: string, warn: (sentence: string) => void): Promise<Scenario> {
  const scenario = await readFullScenarioFile(path, warn)
  if (isPlain(scenario)) return scenario
  throw new Refusal(
    'Only "caudal solve" takes marked arrivals, batches, or service times that are by class or correlated; solve it there.',
  )
}
