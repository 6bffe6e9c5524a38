/** The few numbers of a learned server that scripts read first, and why each that is null does not exist. */
import type { StudiedServer } from '../../learned-server'
import { sizeOf } from '../../server'
import type { ServerAnswer } from './schema'

export function summaryOf(learned: StudiedServer): Pick<ServerAnswer, 'server' | 'closed' | 'reasons'> {
  const { meanWork, utilization, maxRate, closed, notClosed } = learned
  const { limit, nodes } = learned.server
  const { kind } = limit
  const workers = kind === 'pool' || kind === 'stage' ? sizeOf(limit) : null
  const cores = kind === 'cores' ? limit.cores : null
  const noLimit = 'The log shows no limit.'
  const reasons = {
    'server.workers': workers === null && (kind === 'cores' ? 'Requests wait for cores, not for workers.' : noLimit),
    'server.cores': cores === null && (kind === 'unknown' ? noLimit : 'Requests do not wait for the cores.'),
    'server.utilization': utilization === null && noLimit,
    'server.maxRate': maxRate === null && noLimit,
    closed: notClosed?.reason,
    'closed.kneeUsers': closed?.kneeUsers === null && noLimit,
    curve: closed && 'The users of a closed load test send less as the server slows, so its rate cannot be raised.',
  }
  return {
    server: { kind, workers, cores, nodes, meanWork, utilization, maxRate },
    closed,
    reasons: Object.fromEntries(Object.entries(reasons).flatMap(([path, reason]) => (reason ? [[path, reason]] : []))),
  }
}
