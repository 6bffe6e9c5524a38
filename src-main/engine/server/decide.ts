/** Selects the server round what the user knows, and says whether the log speaks against that. */
import type { Caveat, KnownServer } from '@shared/learned-server'
import { Refusal } from '@shared/refusal'
import { sizeOf, type Server } from '@shared/server'
import { drifted, driftOf, unlimitedAlternative } from './alternatives'
import { learnBalancer } from './balancer'
import type { Baseline } from './baseline'
import { fitContextOf, fitAll, scanOf, type Fits, type FitContext } from './fit-context'
import { poolAlternatives, chooseModel, type ModelChoice } from './model-choice'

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
export function blindChoice(context: FitContext, known: KnownServer): ModelChoice {
  const { baseline, layout } = context
  const none = unlimitedAlternative(layout)
  const drift = driftOf(baseline)
  const choice = { fit: null, shown: false, caveats: [] }
  if (!known.size) return { ...choice, alternatives: [none, drifted(none, -1, drift), drifted(none, 1, drift)] }
  const scan = (known.kind ?? 'pool') === 'pool' && scanOf(context, known.size)
  if (scan) return { ...choice, alternatives: poolAlternatives(context, scan) }
  throw new Refusal(
    'This log is too short, sampled or coarsely timed to show how much of a request needs that limit; give a few thousand successive lines timed in milliseconds.',
  )
}

/** Whether the log by itself fits another server far better than the one that was given. */
function contradiction(context: FitContext, known: KnownServer, given: ModelChoice, fits: Fits): Caveat[] {
  const layout = layoutOf(context.baseline, {})
  const isRenumbered = layout.nodes > 1 && layout.nodes !== context.layout.nodes
  if (!known.kind && !known.size && !isRenumbered) return []
  const freely = isRenumbered ? fitContextOf(context.baseline, { ...context, layout }) : context
  const freeFits = fitAll(freely, {})
  const free = chooseModel(freely, freeFits, {})
  const [{ server: found }, { server: used }] = [free.alternatives[0], given.alternatives[0]]
  const differs = found.limit.kind !== used.limit.kind || sizeOf(found.limit) !== sizeOf(used.limit)
  const distanceOf = ({ fit }: ModelChoice, { unlimited }: Fits): number => fit?.distance ?? unlimited
  const gainOf = ({ fit }: ModelChoice, { scan }: Fits): number =>
    (fit?.split === 'constant-outside' && scan?.best.gain) || 0
  const isWorse =
    distanceOf(given, fits) > 1.5 * distanceOf(free, freeFits) + 25 ||
    (given.fit?.split === 'constant-outside' && gainOf(given, fits) < gainOf(free, freeFits) - 10)
  return isRenumbered || (differs && isWorse) ? [{ kind: 'contradicts-known', known, found }] : []
}

export function decide(context: FitContext, known: KnownServer, done?: (share: number) => void): ModelChoice {
  const fits = fitAll(context, known, done)
  const choice = chooseModel(context, fits, known)
  return { ...choice, caveats: [...contradiction(context, known, choice, fits), ...choice.caveats] }
}
