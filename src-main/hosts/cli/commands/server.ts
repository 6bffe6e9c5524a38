import type { Command } from 'commander'
import { Refusal } from '@shared/refusal'
import { isKind } from '@shared/studies'
import { addLimitOptions, addNodeOptions, knownServer, type KnownServerOptions } from '../known-server'
import { wholeValue } from '../options'
import { addWorkersOption } from '../queue-options'
import { addInputOptions, runOnInput, selectionFor, type Input, type InputOptions } from '../study-input'

type Options = InputOptions & KnownServerOptions & { users?: number; afresh?: boolean }

/** Refuses a project's trace that has no durations by naming another that has them. */
async function pointToTimedTrace({ workbench, items }: Input, traceId: number | undefined): Promise<void> {
  const traces = await Promise.all(
    (items ?? []).filter(({ kind }) => kind === 'trace').map(({ id }) => workbench.item(id)),
  )
  const timed = traces.filter((item) => isKind(item, 'trace') && item.result.has.durations)
  const chosen = traces.find(({ id }) => id === traceId)
  if (!chosen || timed.length === 0 || timed.includes(chosen)) return
  throw new Refusal(
    `The server is learned from the requests' durations, and "${chosen.name}" has none; choose a trace that has them, such as "${timed[0].name}" (--item ${timed[0].id}).`,
  )
}

async function learn(files: string[], options: Options): Promise<void> {
  if (options.service && options.service.kind !== 'auto')
    throw new Refusal('This command learns the service times from the logged durations; leave out --service.')
  await runOnInput(files, options, 'server', async (input) => {
    const { server, ...workload } = await selectionFor(input, options)
    await pointToTimedTrace(input, workload.traceId)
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
