/** Decides from the findings whether the log shows a limit, and which servers it does not rule out. */
import { clamp } from '@shared/clamp'
import type { Alternative, Caveat, KnownServer } from '@shared/learned-server'
import { sizeOf } from '@shared/server'
import { drifted, driftOf, fittedAlternative, poolAlternative, unlimitedAlternative } from './alternatives'
import { utilizationAt, type Fit } from './fit-share'
import type { Findings, Inquiry } from './inquiry'
import type { PoolScan } from './pool-likelihood'
import { finalReplicates, priorPenalty } from './search'
import { isCoarse } from './trials'

export interface Verdict {
  /** Best first, with weights in proportion. Utilisations are those of the stretches that were learned from. */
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
/** The standard errors by which traffic must be seen to cause latency. */
const minCausal = 3.5
/** By how much a limit must cut the squared distance of a server without one. */
const minImprovement = 25
/** The half-width of a range, in standard errors. */
const reach = 2.4
/** A correlation of successive latencies, beyond the model's, that speaks of a cause that is not in the log. */
const unseenCorrelation = 0.05

/** How many times as far the best fit is from the log as noise alone would leave it; at least 1. */
const misfitOf = ({ distance, scatter }: Fit): number => Math.max(1, distance / (1.5 * Math.max(scatter, 20)))

/** The pool's own likelihood is sharp where the signature is blunt, so it may lose a little on the signature. */
function isPool({ scan, pool, finalists: [rival], unlimited }: Findings): boolean {
  if (!scan || !pool || scan.best.gain < minPoolGain) return false
  const sharpness = scan.best.gain - scan.smoothGain
  const slack = misfitOf(rival) * (6 + 2 * clamp(sharpness, 0, 10)) + 0.003 * unlimited
  return sharpness > 0 && pool.distance < rival.distance + slack
}

function isLimited({ finalists: [best], unlimited, causal }: Findings): boolean {
  const improvement = unlimited - best.distance
  return (
    causal >= minCausal &&
    improvement >= minImprovement * misfitOf(best) &&
    improvement > 2 * (best.distance - 1.5 * best.scatter)
  )
}

export function poolAlternatives(
  inquiry: Pick<Inquiry, 'baseline' | 'layout'>,
  { best, scores, outsideRange }: PoolScan,
): Alternative[] {
  const drift = driftOf(inquiry.baseline)
  const others = scores
    .filter(({ workers, gain }) => workers !== best.workers && gain > best.gain - poolSlack)
    .filter((_, k, all) => k === 0 || k === all.length - 1)
    .map((score) => ({ ...poolAlternative(inquiry, score), weight: 3 * Math.exp(Math.min(0, score.gain - best.gain)) }))
  return [
    poolAlternative(inquiry, best),
    drifted(poolAlternative(inquiry, { ...best, outside: outsideRange[1] }), -1, drift),
    drifted(poolAlternative(inquiry, { ...best, outside: outsideRange[0] }), 1, drift),
    ...others,
  ]
}

/** The best fits, each at both ends of what the profile of the distance allows. */
function fittedAlternatives(inquiry: Inquiry, finalists: Fit[], known: KnownServer): Alternative[] {
  const [best] = finalists
  const variance = misfitOf(best) * (1 + 1 / finalReplicates)
  const behind = (fit: Fit): number =>
    (fit.distance + priorPenalty(fit) - best.distance - priorPenalty(best)) / (1.5 * variance)
  const drift = driftOf(inquiry.baseline)
  const ends = finalists
    .filter((fit) => behind(fit) < reach ** 2)
    .slice(0, 4)
    .flatMap((fit) => {
      const doubt = Math.sqrt((reach ** 2 - behind(fit)) * variance) * clamp(fit.noise, 1, 2)
      return ([-1, 1] as const).map((side) => {
        const utilization = utilizationAt(fit, Math.max(fit.last.wanted, 0) + side * doubt)
        // The doubt about the share and the drift are independent, so they add in squares.
        const step = Math.abs(Math.log(utilization / fit.utilization))
        const alternative = drifted(
          fittedAlternative(inquiry, fit, known, utilization),
          side,
          Math.hypot(step, drift) - step,
        )
        return { ...alternative, weight: Math.exp(-behind(fit) / 2) * (fit === best ? 1 : 1.5) }
      })
    })
  return [fittedAlternative(inquiry, best, known), ...ends]
}

/** No limit, and the tightest limits that the log does not rule out: the busiest, the narrowest, and a pool. */
function unknownAlternatives(inquiry: Inquiry, findings: Findings, known: KnownServer): Alternative[] {
  const { screened, finalists, scan } = findings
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
  const drift = driftOf(inquiry.baseline)
  const none = unlimitedAlternative(inquiry.layout)
  const limits = [...new Set([tightest[0], narrowest])].map(({ fit, utilization }) =>
    fittedAlternative(inquiry, fit, known, utilization),
  )
  if (smallestPool) limits.push(poolAlternative(inquiry, smallestPool))
  return [none, drifted(none, -1, drift), drifted(none, 1, drift), ...limits.map((limit) => drifted(limit, 1, 0))]
}

export function verdictOf(inquiry: Inquiry, findings: Findings, known: KnownServer): Verdict {
  const { scan, pool, finalists } = findings
  const [best] = finalists
  const limited = isLimited(findings)
  const correlation = inquiry.fitter.signature.logged.correlation - (limited ? best.last.correlation : 0)
  const isUnseen = correlation > unseenCorrelation + 2 / Math.sqrt(inquiry.baseline.levels.length)
  const unseen: Caveat[] = isUnseen ? [{ kind: 'unseen-cause', correlation }] : []
  const shown = limited && !isCoarse(inquiry.baseline)
  // A size that is given without a kind is taken for workers, unless the log shows another kind.
  const givenPool = known.size && (known.kind ? known.kind === 'pool' : !shown)

  if (scan && pool && (isPool(findings) || (givenPool && !(shown && best.distance < pool.distance / 2))))
    return { alternatives: poolAlternatives(inquiry, scan), fit: pool, shown: isPool(findings), caveats: [] }
  if (givenPool && !shown) {
    const server = { ...inquiry.layout, limit: { kind: 'stage', servers: known.size ?? 1, position: 'first' } } as const
    const fit = inquiry.fitter.fit({ server, split: 'proportional', share: 1 }, best, { replicates: 2, rounds: 6 })
    const given = fittedAlternative(inquiry, fit, { kind: 'pool' })
    const drift = 3 * driftOf(inquiry.baseline)
    return { alternatives: [given, drifted(given, -1, drift), drifted(given, 1, drift)], fit, shown, caveats: unseen }
  }
  if (shown || (known.kind && (known.size || limited))) {
    const rough: Caveat[] = misfitOf(best) > 3 ? [{ kind: 'rough-fit' }] : []
    return {
      alternatives: fittedAlternatives(inquiry, finalists, known),
      fit: best,
      shown,
      caveats: [...unseen, ...rough],
    }
  }
  const rises: Caveat[] = findings.causal >= minCausal ? [{ kind: 'rises-with-traffic' }] : []
  return {
    alternatives: unknownAlternatives(inquiry, findings, known),
    fit: null,
    shown,
    caveats: [...rises, ...unseen],
  }
}
