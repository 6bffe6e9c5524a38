/** The options by which a user says what is known of the server. The rest of it is learned from the log. */
import { Option, type Command } from 'commander'
import { limitKinds, type KnownServer } from '@shared/learned-server'
import { Refusal } from '@shared/refusal'
import { balancers, type Balancer } from '@shared/server'
import { wholeValue } from './options'
import { addWorkersOption } from './queue-options'

export interface LimitOptions {
  kind?: KnownServer['kind']
  cores?: number
  testUsers?: number
}

export interface KnownServerOptions extends LimitOptions {
  /** The value of --workers. */
  servers?: number
  nodeCount?: number
  balancer?: Balancer
}

/** These describe the logged server in every command, whereas workers and nodes may describe a planned one. */
export const addLimitOptions = (command: Command): Command =>
  command
    .addOption(new Option('--kind <kind>', 'what requests wait for (default: learned)').choices(limitKinds))
    .option('--cores <n>', 'the cores of each node, if requests wait for those', wholeValue)
    .option('--test-users <n>', 'the users of a closed load test whose log does not hold them', wholeValue)

/** For a command that plans no other server, so that its workers too are those of the logged one. */
export const addLoggedServerOptions = (command: Command, byDefault = 'learned from the durations'): Command =>
  addLimitOptions(addWorkersOption(command, byDefault))

export const addNodeOptions = (command: Command): Command =>
  command
    .option('--node-count <n>', 'the nodes (default: as the log shows)', wholeValue)
    .addOption(new Option('--balancer <rule>', 'how requests reach the nodes (default: learned)').choices(balancers))

/** What the options say, on top of what was known `before`. Undefined if that is nothing. */
export function knownServer(
  { kind, cores, servers, nodeCount, balancer, testUsers }: KnownServerOptions,
  before: KnownServer = {},
): KnownServer | undefined {
  if (cores !== undefined && (servers !== undefined || (kind ?? 'cores') !== 'cores'))
    throw new Refusal('--cores says that requests wait for the cores; leave it out, or leave out --workers and --kind.')
  const given: KnownServer = {
    kind: cores === undefined ? kind : 'cores',
    size: cores ?? servers,
    nodes: nodeCount,
    balancer,
    users: testUsers,
  }
  const known = { ...before, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) }
  return Object.keys(known).length > 0 ? known : undefined
}
