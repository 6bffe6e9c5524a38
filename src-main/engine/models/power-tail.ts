/** The truncated power tail of Greiner, Jobmann and Lipsky (1999), which Nossenson and Attiya call ME-THT. */
import type { PowerTailDistribution } from '@shared/distributions'
import { dot, normalized, vectorOf } from '../linalg/vector'
import { hyperexponential, type Ph } from './ph'

/**
 * Phase i has weight theta^i and a mean of gamma^i, with gamma = theta^(-1/alpha). The scale comes from the sum
 * itself, because Nossenson and Attiya's quotient for mu is 0/0 at alpha = 1.
 */
export function powerTailPh({ phases, alpha, theta, mean }: Omit<PowerTailDistribution, 'kind'>): Ph {
  const weights = normalized(vectorOf(phases, (i) => theta ** i))
  const lengths = vectorOf(phases, (i) => theta ** (-i / alpha))
  const mu = dot(weights, lengths) / mean
  return hyperexponential(
    weights,
    lengths.map((length) => mu / length),
  )
}
