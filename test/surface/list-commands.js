/**
 * Loaded with `node --import` before the built command line, this writes its commands, arguments and flags to COMMANDS_FILE,
 * hidden ones included. The build bundles commander, so its commands are caught as the event emitters that they are.
 * Standard input is a JSON list of values; each flag is listed with those of them that it accepts.
 */
import { EventEmitter } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'

const values = JSON.parse(readFileSync(0, 'utf8'))
const commands = []

const listen = EventEmitter.prototype.on
EventEmitter.prototype.on = function (...args) {
  if (Array.isArray(this.commands) && Array.isArray(this.options)) commands.push(this)
  return listen.apply(this, args)
}

function accepts(option, value) {
  try {
    option.parseArg?.(value, option.defaultValue)
    return true
  } catch {
    return false
  }
}

const describe = (command) => ({
  names: [command.name(), ...command.aliases()],
  arguments: command.registeredArguments.map(({ required, variadic }) => ({ required, variadic })),
  flags: command.options.map((option) => ({
    names: [option.long, option.short].filter(Boolean),
    mandatory: option.mandatory,
    takesValue: option.required || option.optional,
    needsValue: option.required,
    choices: option.argChoices ?? [],
    accepted: values.filter((value) => accepts(option, value)),
  })),
  commands: command.commands.map(describe),
})

process.on('exit', () => {
  const program = commands.find(({ parent }) => !parent)
  writeFileSync(process.env.COMMANDS_FILE, JSON.stringify(describe(program)))
})
