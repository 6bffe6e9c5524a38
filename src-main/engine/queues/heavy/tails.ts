/** Tails and quantiles of the wait, latency and queue length at one worker with heavy-tailed service. */
import { clamp } from '@shared/clamp'
import type { HeavyDistribution } from '@shared/distributions'
import { affine, plus, product, quotient } from '../../linalg/complex'
import { invertLaplace, invertLattice, type Transform } from '../../linalg/laplace'
import { residualTransform } from '../../models/boxma-cohen'
import { distributionMoments } from '../../models/convert'
import { paretoTransform } from '../../models/pareto'
import type { ServiceTransform, Wait } from './map-g-1'

/** P(X > t). */
export type Tail = (t: number) => number

export const serviceTransform = (distribution: HeavyDistribution): ServiceTransform => ({
  mean: distributionMoments(distribution).mean,
  residual: (s) =>
    distribution.kind === 'pareto'
      ? paretoTransform(distribution.shape, affine(0, distribution.location, s))
      : residualTransform(distribution.nu, affine(0, 1 / distribution.s, s)),
})

/** The Pollaczek-Khintchine formula (Nossenson and Attiya, equation 5), turned into the transform of the tail. */
export const mG1Wait = (service: ServiceTransform, utilization: number): Wait => ({
  waiting: utilization,
  tailTransform(s) {
    const { g } = service.residual(s)
    return quotient(affine(0, utilization, g), product(s, affine(1 - utilization, utilization, g)))
  },
})

const tailFrom =
  (transform: Transform, atZero: number): Tail =>
  (t) =>
    t < 1e-100 ? atZero : clamp(invertLaplace(transform, t), 0, atZero)

export const waitTail = ({ tailTransform, waiting }: Wait): Tail => tailFrom(tailTransform, waiting)

const serviceTail =
  (service: ServiceTransform): Transform =>
  (s) =>
    affine(0, service.mean, service.residual(s).h)

/** The transform of the latency's tail. The latency is the wait plus an independent time whose tail's is `added`. */
const responseTransform =
  (wait: Wait, added: Transform): Transform =>
  (s) => {
    const tail = added(s)
    return plus(product(wait.tailTransform(s), affine(1, -1, product(s, tail))), tail)
  }

/** P(latency > t). A Pareto location is added after the inversion, which would blur the tail's corner there. */
export function responseTail(wait: Wait, distribution: HeavyDistribution): Tail {
  if (distribution.kind === 'boxma-cohen') {
    const atZero = wait.waiting + (1 - wait.waiting) * distribution.delta
    return tailFrom(responseTransform(wait, serviceTail(serviceTransform(distribution))), atZero)
  }
  const { shape, location } = distribution
  const excess: Transform = (s) => affine(0, location, paretoTransform(shape, affine(0, location, s)).excess)
  const tail = tailFrom(responseTransform(wait, excess), 1)
  return (t) => tail(t - location)
}

/** P(Q > x) under Poisson arrivals: Q is the number that arrive during one latency (Haji and Newell 1971). */
export function poissonQueueTail(service: ServiceTransform, rate: number): (x: number) => number {
  const utilization = rate * service.mean
  const response = responseTransform(mG1Wait(service, utilization), serviceTail(service))
  const generating: Transform = (rest) => affine(0, rate, response(affine(0, rate, rest)))
  return (x) => (x === 0 ? utilization : clamp(invertLattice(generating, x), 0, utilization))
}

/** Quantiles further than this factor from the typical time, either way, are cut off there. */
export const quantileRange = 1e100

/**
 * The quantiles of a tail that is costly to evaluate. Against log t the log of a power tail is almost straight, so
 * false position (the Illinois variant) needs few steps, and each search starts from the points of those before it.
 */
export function quantileFinder(tail: Tail, typical: number): (level: number) => number {
  const known: { x: number; y: number }[] = []
  const evaluate = (x: number): { x: number; y: number } => {
    known.push({ x, y: Math.log(Math.max(1e-300, tail(typical * Math.exp(x)))) })
    return known[known.length - 1]
  }
  const reach = Math.log(quantileRange)
  return (level) => {
    if (tail(0) <= 1 - level) return 0
    const goal = Math.log(1 - level)
    if (known.length === 0) evaluate(0)
    known.sort((a, b) => a.x - b.x)
    let low = known.findLast(({ y }) => y > goal)
    let high = known.find(({ y }) => y <= goal)
    for (let stride = 2; !low || !high; stride *= 2) {
      const x = low ? low.x + stride : (high?.x ?? 0) - stride
      const point = evaluate(clamp(x, -reach, reach))
      if (point.y > goal) low = point
      else high = point
      if (Math.abs(x) >= reach && !(low && high)) return typical * Math.exp(point.x)
    }
    let [a, b] = [low, high].map(({ x, y }) => ({ x, y: y - goal }))
    for (let round = 0; round < 60 && Math.abs(b.y) > 1e-8 && Math.abs(b.x - a.x) > 1e-8; round++) {
      const { x, y } = evaluate(b.x - (b.y * (b.x - a.x)) / (b.y - a.y))
      a = (y - goal) * b.y < 0 ? b : { x: a.x, y: a.y / 2 }
      b = { x, y: y - goal }
    }
    return typical * Math.exp(b.x)
  }
}
