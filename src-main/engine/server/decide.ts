/** Selects the server round what the user knows, and says whether the log speaks against that. */
import type { Caveat, KnownServer } from '@shared/learned-server'
import { Refusal } from '@shared/refusal'
import { sizeOf, type Server } from '@shared/server'
import { drifted, driftOf, unlimitedAlternative } from './alternatives'
import { learnBalancer } from './balancer'
import type { Baseline } from './baseline'
import { inquiryOf, investigate, scanOf, type Findings, type Inquiry } from './inquiry'
import { poolAlternatives, verdictOf, type Verdict } from './verdict'

/** The nodes and the balancer, with an unknown limit. */
export function layoutOf({ served }: Baseline, known: KnownServer): Server {
  const nodes = known.nodes ?? served.nodeCount
  const learned = nodes === served.nodeCount ? learnBalancer(served) : 'round-robin'
  return {
    limit: { kind: 'unknown' },
    nodes,
    balancer: nodes === 1 ? 'shared' : (known.balancer ?? learned),
    queueLimit: null,
  }
}

/** For a log in which no limit can be looked for. A pool that the user gave needs no search. */
export function blindVerdict(inquiry: Inquiry, known: KnownServer): Verdict {
  const { baseline, layout } = inquiry
  const none = unlimitedAlternative(layout)
  const drift = driftOf(baseline)
  const verdict = { fit: null, shown: false, caveats: [] }
  if (!known.size) return { ...verdict, alternatives: [none, drifted(none, -1, drift), drifted(none, 1, drift)] }
  const scan = (known.kind ?? 'pool') === 'pool' && scanOf(inquiry, known.size)
  if (scan) return { ...verdict, alternatives: poolAlternatives(inquiry, scan) }
  throw new Refusal(
    'This log is too short, sampled or coarsely timed to show how much of a request needs that limit; give a few thousand successive lines timed in milliseconds.',
  )
}

/** Whether the log by itself fits another server far better than the one that was given. */
function contradiction(inquiry: Inquiry, known: KnownServer, given: Verdict, findings: Findings): Caveat[] {
  const layout = layoutOf(inquiry.baseline, {})
  const isRenumbered = layout.nodes > 1 && layout.nodes !== inquiry.layout.nodes
  if (!known.kind && !known.size && !isRenumbered) return []
  const freely = isRenumbered ? inquiryOf(inquiry.baseline, { ...inquiry, layout }) : inquiry
  const freeFindings = investigate(freely, {})
  const free = verdictOf(freely, freeFindings, {})
  const [{ server: found }, { server: used }] = [free.alternatives[0], given.alternatives[0]]
  const differs = found.limit.kind !== used.limit.kind || sizeOf(found.limit) !== sizeOf(used.limit)
  const distanceOf = ({ fit }: Verdict, { unlimited }: Findings): number => fit?.distance ?? unlimited
  const gainOf = ({ fit }: Verdict, { scan }: Findings): number =>
    (fit?.split === 'constant-outside' && scan?.best.gain) || 0
  const isWorse =
    distanceOf(given, findings) > 1.5 * distanceOf(free, freeFindings) + 25 ||
    (given.fit?.split === 'constant-outside' && gainOf(given, findings) < gainOf(free, freeFindings) - 10)
  return isRenumbered || (differs && isWorse) ? [{ kind: 'contradicts-known', known, found }] : []
}

export function decide(inquiry: Inquiry, known: KnownServer): Verdict {
  const findings = investigate(inquiry, known)
  const verdict = verdictOf(inquiry, findings, known)
  return { ...verdict, caveats: [...contradiction(inquiry, known, verdict, findings), ...verdict.caveats] }
}
