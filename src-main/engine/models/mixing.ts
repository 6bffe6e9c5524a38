import { occupancy, stationary } from '../linalg/markov'
import { rowSums, submatrix, type Matrix } from '../linalg/matrix'
import { largest, range } from '../linalg/vector'

/** The time scale on which a chain with one closed class mixes: the longest mean time to reach its likeliest state. */
export function mixingTime(generator: Matrix): number {
  if (generator.rows === 1) return 0
  const pi = stationary(generator)
  const likeliest = pi.indexOf(largest(pi))
  const rest = range(0, pi.length).filter((i) => i !== likeliest)
  return largest(rowSums(occupancy(submatrix(generator, rest), submatrix(generator, rest, [likeliest]).data)))
}
