/**
 * dp/dt = p A for stiff chains, by the Laguerre expansion of the exponential (Nørsett 1978): with
 * W = (I - gamma dt A)^(-1), exp(A dt) = W sum L_k(1/gamma) (I - W)^k. Eight terms are an L-stable method of order 7
 * that needs one factorisation for each step size, conserves mass, and has its last term as an error estimate.
 * The diffusion paper (see docs/methods-queues.md) uses Stehfest inversion instead, which misses the mean queue
 * length by over a request while a queue fills or drains.
 */
import { EnvelopeFactors, envelopeOf } from '../../linalg/envelope'
import type { Budget, ChainState, Stepper } from './budget'
import { bandOf, flows, type Chain } from './chain'

/** The pole of the expansion, as a share of the step. */
const gamma = 0.18
/** The number of terms of the expansion. */
const terms = 8
/** The Laguerre polynomials L_k(1/gamma), by their three-term recurrence. */
const laguerre = [1, 1 - 1 / gamma]
for (let k = 1; k < terms - 1; k++)
  laguerre.push(((2 * k + 1 - 1 / gamma) * laguerre[k] - k * laguerre[k - 1]) / (k + 1))

/** The most entries of one triangular factor. */
const maxFactorEntries = 12e6

const bandOfChain = ({ offered, phases, grid }: Chain): number =>
  bandOf(offered.length, phases.arriving.length > 0, grid)
const factorWork = (chain: Chain): number => chain.size * (bandOfChain(chain) ** 2 + 10 * bandOfChain(chain) + 60)
const stepWork = (chain: Chain): number => terms * chain.size * (2 * bandOfChain(chain) + 20)
const fitsMemory = (chain: Chain): boolean => chain.size * bandOfChain(chain) <= maxFactorEntries

/** The typical work, in `Budget` units, of solving the chain through a period with `stops` snapshots in it. */
export const implicitWork = (chain: Chain, stops: number): number =>
  fitsMemory(chain) ? 20 * factorWork(chain) + (60 + stops) * stepWork(chain) : Infinity

/** The probability that one step may misplace. The diffusion is itself only approximate, so it needs less. */
const toleranceOf = ({ grid }: Chain): number => (grid === 1 ? 1e-9 : 1e-6)

/**
 * The least work of moving the distribution by `distance` standard deviations. A step that moves a bell curve by d of
 * them has a last term of about (gamma d)^7 times the L1 norm of the normal density's seventh derivative, 47.
 */
export function minImplicitWork(chain: Chain, distance: number): number {
  const maxStep = (toleranceOf(chain) / 47) ** (1 / (terms - 1)) / gamma
  return Math.max(1, distance / maxStep) * stepWork(chain)
}

export function stationaryDistribution(chain: Chain, budget: Budget): Float64Array {
  if (!fitsMemory(chain)) budget.refuse('The steady state of this queue needs too much memory')
  budget.spend(factorWork(chain))
  return new EnvelopeFactors(envelopeOf(chain.size, chain.moves), chain.moves, 0).stationary()
}

/** `stepSize` is updated, for the next chain to use. */
export function implicitStepper(chain: Chain, budget: Budget, stepSize: { dt: number }): Stepper {
  const tolerance = toleranceOf(chain)
  const envelope = envelopeOf(chain.size, chain.moves)
  const kept = new Map<string, EnvelopeFactors>()
  const term = new Float64Array(chain.size)
  const resolved = new Float64Array(chain.size)

  function factorsFor(dt: number): EnvelopeFactors {
    const key = dt.toPrecision(11)
    let factors = kept.get(key)
    if (!factors) {
      budget.spend(factorWork(chain))
      if (kept.size >= 2) kept.delete([...kept.keys()][0])
      kept.set(key, (factors = new EnvelopeFactors(envelope, chain.moves, 1 / (gamma * dt))))
    }
    return factors
  }

  function step({ p, arrived, rejected }: ChainState, dt: number): ChainState & { error: number } {
    const factors = factorsFor(dt)
    budget.spend(stepWork(chain))
    const next = new Float64Array(p.length)
    term.set(p)
    for (let k = 0; k < terms; k++) {
      resolved.set(term)
      factors.resolveInto(resolved)
      // The two counts are absorbing states of the same system, so they follow the same recursion.
      const { arriving, rejecting } = flows(chain, resolved)
      const weight = laguerre[k]
      const share = gamma * dt * (k === 0 ? 1 : -weight)
      arrived += share * arriving
      rejected += share * rejecting
      for (let i = 0; i < next.length; i++)
        next[i] += weight * (term[i] = k === 0 ? resolved[i] : term[i] - resolved[i])
    }
    let error = 0
    for (let i = 0; i < term.length; i++) error += Math.abs(term[i])
    return { p: next, arrived, rejected, error }
  }

  // Steps are the duration over a power of two, so that they end on it exactly and their factors can be used again.
  return (state, duration) => {
    let share = 2 ** Math.min(0, Math.round(Math.log2(stepSize.dt / duration)))
    for (let done = 0; done < 1;) {
      const next = step(state, share * duration)
      if (!(next.error <= tolerance)) {
        share /= next.error > 1000 * tolerance ? 8 : 2
        if (done + share === done || share < 1e-200) budget.refuse('The rates of this queue lie too far apart')
        continue
      }
      state = next
      done += share
      const easy = next.error < tolerance / 64
      stepSize.dt = Math.max(share === 1 ? stepSize.dt : 0, share * duration * (easy ? 2 : 1))
      if (easy && done % (2 * share) === 0) share *= 2
    }
    return state
  }
}
