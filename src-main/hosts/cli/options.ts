/** Parsers for option values, and the options that every study's command has. */
import { InvalidArgumentError, type Command } from 'commander'
import { readQuantity, readShare, type Quantity } from '@shared/parse/quantity'
import type { Reading } from '@shared/parse/reading'
import { parseTarget, targetExamples, type Target } from '@shared/target'
import { detailsHelp } from './output'

/** The value of an option. Where the text had a second meaning, standard error says which was taken. */
export function accepted<Value>(reading: Reading<Value>): Value {
  if ('problem' in reading) throw new InvalidArgumentError(reading.problem)
  if (reading.doubtful) console.error(`Note: a value with two possible meanings was read as ${reading.understood}.`)
  return reading.value
}

/** Any number in JavaScript's syntax keeps that meaning. The study checks its range. */
const numeric =
  (kind: Quantity) =>
  (text: string): number =>
    text.trim() !== '' && Number.isFinite(Number(text)) ? Number(text) : accepted(readQuantity(kind, text))

export const numberValue = numeric('number')
export const rateValue = numeric('rate')
export const multipleValue = numeric('multiple')
export const wholeValue = (text: string): number =>
  /^\d+$/.test(text) ? Number(text) : accepted(readQuantity('count', text, { min: 0 }))
export const secondsValue = (text: string): number => accepted(readQuantity('time', text, { min: 0 }))
export const shareValue = (text: string): number => accepted(readShare(text, 'flag', { min: 0 }))

export function targetValue(text: string): Target {
  const target = parseTarget(text)
  if (!target) throw new InvalidArgumentError(`Give a target such as ${targetExamples}.`)
  return target
}

export const moreTargets = (text: string, before: Target[] = []): Target[] => [...before, targetValue(text)]

export function addOutputOptions(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .option('--details', detailsHelp)
    .option('--json', 'print one JSON document, with times in seconds')
    .option('--project <file>', 'save the work in this project, which is made if there is none')
    .option('--progress', 'print progress to standard error even when that is not a terminal')
}
