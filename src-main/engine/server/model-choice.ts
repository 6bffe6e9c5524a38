/** Decides from the fits whether the log shows a limit, and which servers it does not rule out. */
import { clamp } from '@shared/clamp'
import type { Alternative, Caveat, KnownServer } from '@shared/learned-server'
import { sizeOf } from '@shared/server'
import { drifted, driftOf, fittedAlternative, maxDrift, poolAlternative, unlimitedAlternative } from './alternatives'
import type { Fits, FitContext } from './fit-context'
import { misfitOf, utilizationAt, type Fit } from './fit-share'
import type { PoolScan } from './pool-likelihood'
import { reconciled, unseenPart } from './reconcile'
import { crowdingFor, withTypicalDraw } from './replay'
import { finalReplicates, priorPenalty } from './search'
import { isCoarse } from './surrogates'

export interface ModelChoice {
  /** Best first, with weights in proportion. Utilisations are those of the periods that were learned from. */
  alternatives: Alternative[]
  /** The best as it was simulated; null without a limit. */
  fit: Fit | null
  /** Whether the log by itself shows this limit. */
  shown: boolean
  caveats: Caveat[]
}

/** The log-likelihood that a pool must gain. Chance gains this at odds of e^-9 for each count tried. */
const minPoolGain = 9
/** A pool whose log-likelihood is this far below the best is ruled out. */
const poolSlack = 4
/** The most squared distance that a pool may lose on the signature, where the best fit is as near as noise allows. */
const maxPoolHandicap = 20
/** The standard errors by which traffic must be seen to cause latency. */
const minCausal = 3.5
/** By how much a limit must cut the squared distance of a server without one. */
const minImprovement = 25
/** The half-width of a range, in standard errors. */
const reach = 2.2

/**
 * The pool's own likelihood is sharp where the signature is blunt, so it may lose a little on the signature, and all of
 * it where no simulation fits, as in a saturated closed test, or where a rival of another size would not give such
 * a log, as when long queues flatten the signature. With much time outside it is not sharp: a pause, or any likeness of
 * neighbouring latencies, then looks like a pool. So such a pool must be borne out by the signature.
 */
function isPool(fits: Fits): boolean {
  const {
    scan,
    pool,
    rivalGain,
    finalists: [rival],
    unlimited,
  } = fits
  if (!scan || !pool || scan.best.gain < minPoolGain) return false
  const {
    best: { gain, workers },
    gainWithoutOutside,
    smoothGain,
  } = scan
  if (gainWithoutOutside < minPoolGain - 1 && !isLimited(fits)) return false
  const isSamePool = sizeOf(rival.server.limit) === workers && rival.server.nodes === pool.server.nodes
  const isSharp = gainWithoutOutside > Math.max(0.9 * gain, 100 + 2 * smoothGain)
  if (isSharp && (misfitOf(rival) > 3 || (!isSamePool && rivalGain < 0.5 * gain))) return true
  if (!isSamePool && (gainWithoutOutside < 0.7 * gain || gain < 0.8 * smoothGain)) return false
  // A wide stage gives the pool's likelihood a gain too. Only what the log gains beyond that counts.
  const lead = isSamePool ? Infinity : gain - Math.max(0, rivalGain)
  return pool.distance < rival.distance + misfitOf(rival) * clamp(lead - 4, 6, maxPoolHandicap) + 0.003 * unlimited
}

/** A limit that accounts for the whole of a strong signature needs less help from the test of cause. */
function isLimited({ finalists: [best], unlimited, causal }: Fits): boolean {
  const improvement = unlimited - best.distance
  const unexplained = best.distance - 1.5 * best.scatter
  const isPlain = unexplained <= 0 && improvement >= 4 * minImprovement
  return (
    causal >= (isPlain ? minCausal - 1.3 : minCausal) &&
    improvement >= Math.max(minImprovement * misfitOf(best), 2 * unexplained)
  )
}

export function poolAlternatives(
  context: Pick<FitContext, 'baseline' | 'layout'>,
  { best, scores, outsideRange }: PoolScan,
): Alternative[] {
  const drift = driftOf(context.baseline)
  const others = scores
    .filter(({ workers, gain }) => workers !== best.workers && gain > best.gain - poolSlack)
    .filter((_, k, all) => k === 0 || k === all.length - 1)
    .map((score) => ({ ...poolAlternative(context, score), weight: 3 * Math.exp(Math.min(0, score.gain - best.gain)) }))
  return [
    poolAlternative(context, best),
    drifted(poolAlternative(context, { ...best, outside: outsideRange[1] }), -1, drift),
    drifted(poolAlternative(context, { ...best, outside: outsideRange[0] }), 1, drift),
    ...others,
  ]
}

/** The relative error in utilisation that stands for not knowing how each request's time divides. */
const splitError = 0.012

const unseenCaveats = ({ baseline }: FitContext, correlation: number): Caveat[] =>
  unseenPart(baseline, correlation) > 0 ? [{ kind: 'unseen-cause', correlation }] : []

/** The best fits, each at both ends of its range, which is the narrower the worse the fit. */
function fittedChoice(context: FitContext, finalists: Fit[], known: KnownServer): Omit<ModelChoice, 'shown'> {
  const [best] = finalists
  const variance = misfitOf(best) * (1 + 1 / finalReplicates)
  const behind = (fit: Fit): number =>
    Math.max(0, (fit.distance - best.distance) / variance + priorPenalty(fit) - priorPenalty(best)) / 1.5
  const drift = driftOf(context.baseline)
  // The more the log waited, the less sure its own times are.
  const ownDoubt = Math.hypot(drift, 0.25 * context.fitter.signature.logged.waiting)
  const estimates = finalists
    .filter((fit) => behind(fit) < reach ** 2)
    .slice(0, 3)
    .map((fit) => ({ fit, ...reconciled(context, fit, Math.sqrt(variance) * clamp(fit.noise, 1, 2)) }))
  const crowding = crowdingFor(context, best, known, estimates[0].utilization)
  const chosen = withTypicalDraw(
    context.baseline,
    fittedAlternative(context, best, known, estimates[0].utilization, crowding),
  )
  const ends = estimates.flatMap(({ fit, utilization, error }) => {
    const step = Math.hypot(drift, Math.sqrt(reach ** 2 - behind(fit)) * Math.hypot(error, splitError))
    const weight = Math.exp(-behind(fit) / 2) * (fit === best ? 1 : 1.5)
    return ([-1, 1] as const).map((side) => {
      const aim = Math.min(0.995, utilization * Math.exp(side * Math.max(0, step - ownDoubt)))
      const end = fittedAlternative(
        context,
        fit,
        known,
        aim,
        fit.server.limit.kind === best.server.limit.kind ? crowding : undefined,
      )
      // The drift also makes up what the share could not reach.
      const reached = side * Math.log((end.utilization ?? utilization) / utilization)
      return { ...drifted(end, side, Math.min(maxDrift, step - reached)), draw: chosen.draw, weight }
    })
  })
  const rough: Caveat[] = misfitOf(best) > 3 ? [{ kind: 'rough-fit' }] : []
  return {
    alternatives: [chosen, ...ends],
    fit: { ...best, share: Math.min(1, estimates[0].utilization / best.last.fullUtilization) },
    caveats: [...unseenCaveats(context, estimates[0].correlation), ...rough],
  }
}

/** Multiplies the odds of a utilisation that is not ruled out, for the limits and the traffic that were not tried. */
const untried = { fine: 1.5, coarse: 3 }

/** No limit, and the tightest limits that the log does not rule out: the busiest, the narrowest, and a pool. */
function unknownAlternatives(context: FitContext, fits: Fits, known: KnownServer): Alternative[] {
  const { screened, finalists, scan } = fits
  const misfit = misfitOf(finalists[0])
  // A screened fit rests on one simulation, which doubles its variance.
  const room = (fit: Fit): number => 2 * misfit * reach ** 2 - (fit.distance - screened[0].distance) / 2
  const tightest = screened
    .filter((fit) => room(fit) > 0)
    .map((fit) => ({ fit, utilization: utilizationAt(fit, Math.max(fit.last.wanted, 0) + Math.sqrt(room(fit))) }))
    .sort((a, b) => b.utilization - a.utilization)
  const sizeAt = ({ fit }: (typeof tightest)[number]): number => sizeOf(fit.server.limit) * fit.server.nodes
  const narrowest = tightest.reduce((a, b) => (sizeAt(b) < sizeAt(a) ? b : a))
  const smallestPool = scan?.scores.find(({ gain }) => gain > Math.max(0, scan.best.gain) - poolSlack)
  const drift = driftOf(context.baseline)
  const none = unlimitedAlternative(context.layout)
  const odds = isCoarse(context.baseline) ? untried.coarse : untried.fine
  const limits = [...new Set([tightest[0], narrowest])].map(({ fit, utilization }) =>
    fittedAlternative(context, fit, known, (odds * utilization) / (1 + (odds - 1) * utilization)),
  )
  if (smallestPool) limits.push(poolAlternative(context, smallestPool))
  return [none, drifted(none, -1, drift), drifted(none, 1, drift), ...limits.map((limit) => drifted(limit, 1, 0))]
}

export function chooseModel(context: FitContext, fits: Fits, known: KnownServer): ModelChoice {
  const { scan, pool, finalists } = fits
  const [best] = finalists
  const limited = isLimited(fits)
  const unseen = unseenCaveats(context, context.fitter.signature.logged.correlation)
  const shown = limited && !isCoarse(context.baseline)
  // A size that is given without a kind is taken for workers, unless the log shows another kind.
  const givenPool = known.size && (known.kind ? known.kind === 'pool' : !shown)

  if (scan && pool && (isPool(fits) || (givenPool && !(shown && best.distance < pool.distance / 2))))
    return { alternatives: poolAlternatives(context, scan), fit: pool, shown: isPool(fits), caveats: [] }
  if (givenPool && !shown) {
    const server = { ...context.layout, limit: { kind: 'stage', servers: known.size ?? 1, position: 'first' } } as const
    const fit = context.fitter.fit({ server, split: 'proportional', share: 1 }, best, { replicates: 2, rounds: 6 })
    const given = fittedAlternative(context, fit, { kind: 'pool' })
    const drift = 3 * driftOf(context.baseline)
    return { alternatives: [given, drifted(given, -1, drift), drifted(given, 1, drift)], fit, shown, caveats: unseen }
  }
  if (shown || (known.kind && (known.size || limited))) return { ...fittedChoice(context, finalists, known), shown }
  const rises: Caveat[] = fits.causal >= minCausal ? [{ kind: 'rises-with-traffic' }] : []
  return {
    alternatives: unknownAlternatives(context, fits, known),
    fit: null,
    shown,
    caveats: [...rises, ...unseen],
  }
}
