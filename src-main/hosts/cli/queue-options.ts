/** The options that describe a queue, so that each has one name and one help line in every command. */
import { Option, type Command } from 'commander'
import { shareValue, wholeValue } from './options'
import { addRenamedOption } from './renamed-flags'

/** `byDefault` is the default as the help gives it. */
export const addWorkersOption = (command: Command, byDefault: string): Command =>
  addRenamedOption(
    command,
    new Option('--workers <n>', `requests served at once (default: ${byDefault})`).argParser(wholeValue),
  )

/** `released` is the flag's released name, for a command in which that was not --room. */
export const addQueueLimitOption = (command: Command, released?: string): Command =>
  addRenamedOption(
    command,
    new Option('--queue-limit <n>', 'requests that can wait; more are rejected (default: unlimited)').argParser(
      wholeValue,
    ),
    released,
  )

export const utilizationOption = (help: string): Option =>
  new Option('--utilization <share>', help).argParser(shareValue)
