/** Sets up both methods, the pool's likelihood and the signature, on the periods that are learned from, and runs them. */
import type { KnownServer } from '@shared/learned-server'
import { poolOf, type Server } from '@shared/server'
import { dot } from '../linalg/vector'
import { Random } from '../simulation/random'
import { mean } from '../statistics/moments'
import { sampleQuantile } from '../statistics/quantiles'
import { baselineOf, type Baseline } from './baseline'
import { ShareFitter, type Fit } from './fit-share'
import { subsetOf } from './log'
import { causalScore } from './offered-work'
import { joinedArrivals, pickPeriods } from './periods'
import { scanPools, untilFree, type PoolScan, type PoolScore } from './pool-likelihood'
import { poolOwnTimes } from './recover'
import { finalReplicates, searchLimits } from './search'
import { Signature } from './signature'
import { isCoarse, loggedNodesFor, Surrogates } from './surrogates'

const periodCount = 6
const periodLength = 4000

/** A long log is learned from its busier periods, where a limit shows. */
export function sampleOf(whole: Baseline): Baseline {
  const { served } = whole
  const places = pickPeriods(served.arrivals, periodCount, periodLength, (position) => 0.5 * position ** 3)
  if (places.length === served.arrivals.length) return whole
  const sample = subsetOf(served, places)
  const tick = served.timestampResolution
  const pause = sampleQuantile(sample.durations.slice(), 0.99)
  // Coarse timestamps keep their place within the tick.
  return baselineOf(
    isCoarse(whole) && tick > 0 ? sample : { ...sample, arrivals: joinedArrivals(served.arrivals, places, pause) },
  )
}

export interface FitContext {
  baseline: Baseline
  /** The nodes and the balancer, with an unknown limit. */
  layout: Server
  fitter: ShareFitter
  closed: boolean
  seed: number
}

export function fitContextOf(
  baseline: Baseline,
  { layout, closed, seed }: Pick<FitContext, 'layout' | 'closed' | 'seed'>,
): FitContext {
  const signature = new Signature(baseline, !!loggedNodesFor(layout, baseline.served))
  return { baseline, layout, fitter: new ShareFitter(new Surrogates(baseline, seed), signature), closed, seed }
}

export interface Fits {
  /** Null when the clock is too coarse, or the log does not name the nodes that the user gave. */
  scan: PoolScan | null
  /** The scan's best pool, and its distance from the log's signature. */
  pool: Fit | null
  /** What that pool would gain on a surrogate log of the best finalist. Less than the log gives speaks for the pool. */
  rivalGain: number
  screened: Fit[]
  /** Best first. */
  finalists: Fit[]
  /** The squared distance of a server without a limit. */
  unlimited: number
  /** How surely traffic causes latency, in standard errors. */
  causal: number
}

/** The share of own time that a pool's requests spend on a worker. */
export function poolShare(baseline: Baseline, { workers, outside }: Omit<PoolScore, 'gain'>): number {
  return Math.max(0.05, 1 - outside / mean(poolOwnTimes(baseline, untilFree(baseline.served, workers), outside)))
}

export function scanOf({ baseline, layout, seed }: FitContext, workers?: number): PoolScan | null {
  if (isCoarse(baseline) || layout.nodes !== baseline.served.nodeCount) return null
  return scanPools(baseline, new Random(seed, 62), workers)
}

function surrogateGain({ baseline, fitter, seed }: FitContext, fit: Fit, workers: number): number {
  const served = { ...baseline.served, durations: fitter.surrogates.play(fit, 0).slice() }
  return scanPools({ ...baseline, served }, new Random(seed, 62), workers).best.gain
}

export function fitAll(context: FitContext, known: KnownServer, done?: (share: number) => void): Fits {
  const { baseline, layout, fitter } = context
  const scan = known.kind && known.kind !== 'pool' ? null : scanOf(context, known.size)
  const { screened, finalists } = searchLimits(fitter, layout, known, known.size ?? scan?.best.workers ?? 1, done)
  const pool =
    scan &&
    fitter.fit(
      {
        server: { ...layout, limit: poolOf(scan.best.workers) },
        split: 'constant-outside',
        share: poolShare(baseline, scan.best),
      },
      { utilization: 0, adjustment: finalists[0].adjustment },
      { replicates: finalReplicates, rounds: 3 },
    )
  const origin = fitter.origin(finalReplicates)
  const byNode = loggedNodesFor(layout, baseline.served)
  const causal = Math.max(causalScore(baseline), byNode ? causalScore(baseline, byNode) : -Infinity)
  const rivalGain = scan ? surrogateGain(context, finalists[0], scan.best.workers) : 0
  return { scan, pool, rivalGain, screened, finalists, unlimited: dot(origin, origin), causal }
}
