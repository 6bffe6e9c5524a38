import type { Command } from 'commander'
import { Refusal } from '@shared/refusal'
import { addLimitOptions, addNodeOptions, knownServer, type KnownServerOptions } from '../known-server'
import { wholeValue } from '../options'
import { addWorkersOption } from '../queue-options'
import { addInputOptions, runOnInput, selectionFor, type InputOptions } from '../study-input'

type Options = InputOptions & KnownServerOptions & { users?: number; afresh?: boolean }

async function learn(files: string[], options: Options): Promise<void> {
  if (options.service && options.service.kind !== 'auto')
    throw new Refusal('This command learns the service times from the logged durations; leave out --service.')
  await runOnInput(files, options, 'server', async (input) => {
    const { server, ...workload } = await selectionFor(input, options)
    const given = { ...options, testUsers: options.users ?? options.testUsers }
    return { workload: { ...workload, server: knownServer(given, options.afresh ? {} : server) } }
  })
}

export function addServerCommand(program: Command): void {
  const command = program
    .command('server')
    .description('learn from a log with durations what its requests wait for, and when the server saturates')
    .optionsGroup('What you know (taken as given; the rest is learned):')
  addNodeOptions(addLimitOptions(addWorkersOption(command, 'learned; for each node')))
    .option('--users <n>', 'the same as --test-users', wholeValue)
    .option('--afresh', 'of a project: drop what was given for its latest server')
  addInputOptions(command, 'the trace, server or analysis whose requests to use (default: the latest)').action(learn)
}
