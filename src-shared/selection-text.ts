/** The parts of a selection in words. */
import type { KnownServer, StudiedServer } from './learned-server'
import { serverText } from './studies/server/wording'
import { nodeNames, type TraceSummary } from './trace'
import { formatNumber, formatSeconds } from './units'
import { counted, listed } from './wording'
import type { ServiceSpec } from './workload'

/** Null for a trace of one node. */
export function nodeText(summary: TraceSummary, node: number | undefined): string | null {
  const names = nodeNames(summary)
  if (names.length < 2) return null
  return node === undefined ? `all ${names.length} nodes` : (names[node] ?? `Node ${node + 1}`)
}

/** Such as "a pool of 4 workers, learned". `known` is what the user gave. */
export function learnedText({ server, closed }: StudiedServer, known: KnownServer = {}): string {
  const corrected = Object.values(known).some((value) => value !== undefined)
  const origin = corrected ? 'learned with your corrections' : 'learned'
  const limit = server.limit.kind === 'unknown' ? 'no limit shown by the log' : `${serverText(server)}, ${origin}`
  return closed ? `${limit}, in a closed test of ${counted(closed.users, 'user')}` : limit
}

/** Service times that are not learned. */
export function serviceText(spec: ServiceSpec, { has }: TraceSummary): string {
  switch (spec.kind) {
    case 'auto':
      return `service times assumed ${has.sizes ? 'in proportion to size' : 'exponential'}`
    case 'exponential':
      return `exponential service times${spec.mean ? ` of ${formatSeconds(spec.mean)}` : ''}`
    case 'duration':
      return 'the logged durations as service times'
    case 'regressed':
      return `service times regressed on ${listed(spec.on)}`
    case 'proportional':
      return `service times in proportion to ${spec.column}`
    case 'linear':
      return `service times of ${formatSeconds(spec.base)} + ${formatSeconds(spec.perByte)} × size`
    case 'columns': {
      const terms = spec.terms.map(({ column, perUnit }) => `${formatSeconds(perUnit)} × ${column}`)
      return `service times of ${[formatSeconds(spec.base), ...terms].join(' + ')}`
    }
    case 'distribution':
      return spec.law.kind === 'moments'
        ? `service times of ${formatSeconds(spec.law.mean)}, SCV ${formatNumber(spec.law.scv)}`
        : 'service times from a given distribution'
  }
}
