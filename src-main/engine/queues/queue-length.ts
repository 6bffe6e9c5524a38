/**
 * The number of requests in a MAP/PH/1 queue at a random time (Riska et al., equations 5 to 14). Its matrix R is never
 * formed, only applied to vectors over the states (service phase, arrival phase).
 */
import { minSeriesPower, powerSeries } from '../linalg/cayley-series'
import { kroneckerSumSolver } from '../linalg/kronecker-sum'
import { occupancy } from '../linalg/markov'
import {
  add,
  addInto,
  asRow,
  identity,
  kron,
  leftMultiply,
  multiply,
  placeInto,
  rightMultiply,
  rowSums,
  submatrix,
  zeros,
  type Matrix,
} from '../linalg/matrix'
import { kronVector, normalized, range, sum, times, vectorOf, type Vector } from '../linalg/vector'
import { caudalCharacteristic } from './caudal'
import { summed } from './inverted-distribution'
import { refuseInaccurate, type MapPh1 } from './map-ph-1'

export interface QueueLengthDistribution {
  mean: number
  /** P(Q > x). */
  tail(x: number): number
  /** P(Q > x) approaches constant * caudal^x. */
  caudal: number
  constant: number
}

type Step = (x: Vector) => Vector

/** The series for a far tail starts from this level, so that the quick modes have died out. */
const seriesFrom = 64
/** The max terms of that series. */
const maxTerms = 3000

/**
 * For a number z, the product with (-(S (+) (D0 + z D1)) - returns (beta x I))^(-1), by Woodbury's identity. For z = 0
 * that is the expected time in each state of a level before the level below is reached. `returns` has the rates of
 * going a level up and coming back, by the arrival phase then.
 */
function sojourns({ arrivals: { D0, D1 }, service, passage }: MapPh1): (z: number) => Step {
  const m = D0.rows
  const n = service.alpha.length
  const all = range(0, m)
  const rates = rowSums(D1)
  const returns = zeros(n * m, m)
  for (let k = 0; k < n; k++) {
    const rows = all.map((i) => i * n + k)
    placeInto(returns, multiply(D1, submatrix(passage.Psi, rows, all)), k * m, 0)
  }
  const begin = kron(asRow(service.alpha), identity(m))
  return (z) => {
    const solve = kroneckerSumSolver(service, { S: add(D0, D1, z), exits: times(rates, 1 - z) })
    const begun = solve(begin)
    const leaving = vectorOf(n * m, (i) => service.exits[Math.floor(i / m)] - z * rates[i % m])
    const again = multiply(occupancy(multiply(begun, returns), rightMultiply(begun, leaving)), begun)
    return (x) => {
      const direct = solve(asRow(x))
      return addInto(direct, asRow(leftMultiply(leftMultiply(direct.data, returns), again))).data
    }
  }
}

/** x (I x D1): the rates of going a level up. */
const arriving = (x: Vector, D1: Matrix): Vector =>
  multiply({ rows: x.length / D1.rows, cols: D1.rows, data: x }, D1).data

/**
 * The limit of P(Q > x) / eta^x (equation 13), by inverse iteration. `resolve` has a pole just past eta, so that after
 * a few rounds the mass grows by one factor, and what it grew from is the part of `busy` that decays as eta^x.
 */
function asymptoteConstant(busy: Vector, resolve: Step): number {
  let x = busy
  const growths: number[] = []
  let last = 0
  // All the rounds are made, since a rare slow mode shows only once it has outgrown the rest.
  while (growths.length < 30) {
    x = resolve(normalized(x))
    growths.push((last = sum(x)))
  }
  return growths.reduce((constant, growth) => (constant * growth) / last, sum(busy))
}

/** The matrix-geometric solution. The queue must come from `solveMapPh1` with `everyPhase` set. */
export function queueLengthDistribution(queue: MapPh1): QueueLengthDistribution {
  const { arrivals, service, idle } = queue
  if (arrivals.serviceScale) throw new Error('Queue lengths take no service scale.')
  const sojournAt = sojourns(queue)
  /** The product with (I - z R)^(-1). */
  function resolvent(z: number, sojourn = sojournAt(z)): Step {
    return (x) => add(asRow(x), asRow(sojourn(arriving(x, arrivals.D1))), z).data
  }
  const inLevel = sojournAt(0)
  const inAll = sojournAt(1)
  const busy = inAll(kronVector(service.alpha, leftMultiply(idle, arrivals.D1)))
  const caudal = caudalCharacteristic(arrivals, service)

  // busy R^x for the highest x so far, the masses up to there, and the series for those far beyond.
  let level = busy
  let atSeriesStart = busy
  const tails = [sum(busy)]
  let series: ReturnType<typeof powerSeries> | undefined
  function nearTail(x: number): number {
    while (tails.length <= x && tails[tails.length - 1] > 1e-290) {
      level = inLevel(arriving(level, arrivals.D1))
      if (tails.length === seriesFrom) atSeriesStart = level
      tails.push(sum(level))
    }
    return tails[x] ?? 0
  }
  /** The series is in R / caudal, so that it keeps the digits of a tiny probability. */
  function farTail(x: number): number {
    const asymptote = nearTail(seriesFrom) * caudal ** (x - seriesFrom)
    if (asymptote === 0) return 0
    const sumOf = (series ??= powerSeries(normalized(atSeriesStart), (q) => {
      const resolve = resolvent(q / caudal)
      return (from, into) => into.set(resolve(from))
    }))
    const [share, error] = summed((terms) => sumOf(x - seriesFrom, terms), maxTerms)
    refuseInaccurate(error * asymptote)
    return Math.max(0, share) * asymptote
  }
  const pole = caudal + Math.max(1e-11, 1e-6 * Math.min(caudal, 1 - caudal))
  return {
    mean: sum(resolvent(1, inAll)(busy)),
    tail: (x) => Math.min(1, x < seriesFrom + minSeriesPower ? nearTail(x) : farTail(x)),
    caudal,
    constant: asymptoteConstant(busy, resolvent(1 / pole)),
  }
}
