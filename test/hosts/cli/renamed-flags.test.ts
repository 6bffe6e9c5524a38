import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Command, Option } from 'commander'
import { describe, expect, it } from 'vitest'
import { addCommands } from '@main/hosts/cli/commands'
import { addRenamedOption } from '@main/hosts/cli/renamed-flags'
import { parseTarget } from '@shared/target'
import { root } from '../../support/environment'

const quiet = () => new Command().exitOverride().configureOutput({ writeErr() {} })

function commandNamed(name) {
  const program = quiet()
  addCommands(program)
  return program.commands.find((command) => command.name() === name)!
}

/** The options that a command's action would get. */
const parsed = (command, ...args) =>
  command
    .action(() => {})
    .parse(['web.log', ...args], { from: 'user' })
    .opts()

const releases = join(root, 'test/surface/releases')
const releasedFlags = readdirSync(releases).flatMap((file) =>
  Object.keys(JSON.parse(readFileSync(join(releases, file), 'utf8')).declared['command line']),
)

const renamed = [
  ['capacity scheduling simulate', '--workers', '--servers', '3', 3],
  ['capacity simulate', '--queue-limit', '--room', '0', 0],
  ['surge', '--queue-limit', '--backlog', '20', 20],
  ['capacity why scheduling simulate cluster heavy-tails', '--utilization', '--load', '70%', 0.7],
  ['heavy-tails', '--distribution', '--law', 'pareto', 'pareto'],
  ['inspect analyze capacity', '--timestamp', '--stamp', 'end', 'end'],
].flatMap(([names, ...rest]) => names.split(' ').map((name) => [name, ...rest]))

describe.each(renamed)('caudal %s %s', (name, plain, released, text, value) => {
  it(`sets what ${released} sets, and refuses a bad value as it does`, () => {
    for (const flag of [plain, released]) {
      expect(parsed(commandNamed(name), flag, text)[released.slice(2)]).toBe(value)
      expect(() => parsed(commandNamed(name), flag, 'many')).toThrow(new RegExp(`${flag} <.*is invalid`))
    }
  })

  it('is the only spelling in the help, and had no other meaning in a release', () => {
    const help = commandNamed(name).helpInformation()
    expect([help.includes(`${plain} <`), help.includes(`${released} `)]).toEqual([true, false])
    expect(releasedFlags).toContain(`caudal ${name} ${released}`)
    expect(releasedFlags).not.toContain(`caudal ${name} ${plain}`)
  })
})

it.each(['--utilization', '--load'])('%s conflicts with --traffic', (flag) => {
  expect(() => parsed(commandNamed('capacity'), flag, '50%', '--traffic', '2')).toThrow(/cannot be used with/)
})

it.each(['--workers', '--servers'])('%s implies values, and overrides an implied one', (flag) => {
  const command = () =>
    addRenamedOption(quiet().argument('<log>'), new Option('--workers <n>').implies({ pool: true })).addOption(
      new Option('--single').implies({ servers: '1' }),
    )
  expect(parsed(command(), '--single')).toEqual({ single: true, servers: '1' })
  expect(parsed(command(), '--single', flag, '4')).toEqual({ single: true, servers: '4', pool: true })
})

it('takes the later of two spellings, as it does of a repeated flag', () => {
  expect(parsed(commandNamed('simulate'), '--workers', '2', '--servers', '5').servers).toBe(5)
})

it.each(['rejected=0.1%', 'loss=0.1%'])('reads the target %s', (text) => {
  expect(parseTarget(text)).toEqual({ metric: 'loss', limit: 0.001 })
})
