import { sum } from '../linalg/vector'

export const mean = (values: ArrayLike<number>): number => sum(values) / values.length

/** The mean of the squared distances from the mean, in two passes so that a large mean costs no digits. */
export function variance(values: ArrayLike<number>, centre = mean(values)): number {
  let total = 0
  for (let i = 0; i < values.length; i++) total += (values[i] - centre) ** 2
  return total / values.length
}

/** The squared coefficient of variation: 0 for a constant, 1 for an exponential distribution. */
export const scv = (values: ArrayLike<number>): number => variance(values) / mean(values) ** 2

/** E[X^power]. */
export function rawMoment(values: ArrayLike<number>, power: 1 | 2 | 3): number {
  let total = 0
  for (let i = 0; i < values.length; i++) {
    const x = values[i]
    total += power === 1 ? x : power === 2 ? x * x : x * x * x
  }
  return total / values.length
}
