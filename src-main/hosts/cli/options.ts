/** Parsers for option values, and the options that every study's command has. */
import { InvalidArgumentError, type Command } from 'commander'
import { parseShare } from '@shared/target'
import { parseSeconds } from '@shared/units'

export function numberValue(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('Give a number.')
  return Number(text)
}

export function wholeValue(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number.')
  return Number(text)
}

export function secondsValue(text: string): number {
  const seconds = parseSeconds(text)
  if (seconds === null) throw new InvalidArgumentError('Give a time, such as 0.2, 200ms or 5min.')
  return seconds
}

export function addOutputOptions(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .option('--json', 'print one JSON document, with times in seconds')
    .option('--project <file>', 'save the work in this project, which is made if there is none')
    .option('--progress', 'print progress to standard error even when that is not a terminal')
}

export function shareValue(text: string): number {
  const share = parseShare(text)
  if (share === null) throw new InvalidArgumentError('Give a share, such as 0.8 or 80%.')
  return share
}
