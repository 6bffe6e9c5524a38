/** The options of `caudal surge` for time-outs, retries, lost nodes and a starting backlog. */
import { InvalidArgumentError, type Command } from 'commander'
import type { IncidentSettings } from '@shared/studies/surge/incident'
import { secondsValue, shareValue, wholeValue } from './options'

export interface IncidentOptions extends Omit<IncidentSettings, 'lostNodes'> {
  loseNode?: IncidentSettings['lostNodes']
}

function lostNodesValue(text: string, earlier: unknown): IncidentSettings['lostNodes'] {
  const parts = /^(?:(\d+)@|@)?([^@+]+)(?:\+([^@+]+))?$/.exec(text.trim())
  if (!parts || earlier)
    throw new InvalidArgumentError('Give it once, as a start and a duration such as 20s+1min, or 2@20s+1min for two.')
  const [, count = '1', from, duration] = parts
  return { count: wholeValue(count), from: secondsValue(from), duration: duration ? secondsValue(duration) : null }
}

export const addIncidentOptions = (command: Command): Command =>
  command
    .option('--lose-node <start+duration>', 'a node crashes, and is back after the duration if any', lostNodesValue)
    .option('--start-backlog <n>', 'jobs that are in the queue at time 0', wholeValue)
    .option('--threads <n>', 'requests that share the cores of a node at once (default: 32 a core)', wholeValue)
    .optionsGroup('Clients:')
    .option('--timeout <time>', 'when a client gives up on an attempt (default: never)', secondsValue)
    .option('--retries <n>', 'further attempts after one that fails (default: 0)', wholeValue)
    .option('--backoff <time>', 'the wait before the first retry, which then doubles (default: none)', secondsValue)
    .option('--jitter', 'draw each back-off between 0 and its full length')
    .option('--retry-budget <share>', 'the max retries, as a share of new requests (default: unlimited)', shareValue)
    .option('--cancel-abandoned', 'the server drops work whose client gave up (default: it is still done)')

export function incidentOf(options: IncidentOptions): IncidentSettings {
  const { timeout, retries, backoff, jitter, retryBudget, cancelAbandoned, loseNode, startBacklog, threads } = options
  return { timeout, retries, backoff, jitter, retryBudget, cancelAbandoned, lostNodes: loseNode, startBacklog, threads }
}
