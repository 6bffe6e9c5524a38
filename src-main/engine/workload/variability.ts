/** The variability terms of Ghosh and Squillante (2003, equations 7 to 9), by batch means. */
import type { Estimate } from '@shared/scenario/simulation'
import type { WhyAnswer, Variability } from '@shared/studies/why/schema'
import { vectorOf, type Vector } from '../linalg/vector'
import { heavyTrafficWait } from '../queues/heavy-traffic'
import { halfWidth } from '../simulation/batch-means'
import { mean } from '../statistics/moments'

/** The minimum number of batches at any batch size. */
const minBatches = 10

/** The running totals of value / mean - 1, from which the deviation of any batch is one subtraction. */
function deviations(values: Float64Array): Vector {
  const totals = new Float64Array(values.length + 1)
  const average = mean(values)
  if (average > 0) for (let k = 0; k < values.length; k++) totals[k + 1] = totals[k] + values[k] / average - 1
  return totals
}

/** A variance is skewed and positive, so its interval is taken on the log scale. */
function estimate(squares: Vector, signed = false): Estimate {
  const value = mean(squares)
  const half = halfWidth(squares)
  if (Math.abs(value) < 1e-12) return { value: 0, interval: [0, 0] }
  const factor = Math.exp(half / value)
  return { value, interval: signed ? [value - half, value + half] : [value / factor, value * factor] }
}

/** The variability of interarrival times, of service times and of their difference, as functions of the batch size. */
export class VariabilityCurve {
  /** At batch sizes 1, 2, 4, ... */
  readonly points: Variability[] = []
  private readonly gaps: Vector
  private readonly service: Vector

  /**
   * gaps[k] ends at the arrival of the request whose service time is service[k]. At least two are needed. `statedScv`
   * is for service times drawn from a stated distribution, whose terms are known and need no estimate.
   */
  constructor(
    gaps: Float64Array,
    service: Float64Array,
    private readonly statedScv?: number,
  ) {
    this.gaps = deviations(gaps)
    this.service = deviations(service)
    for (let size = 1; size === 1 || size * minBatches <= gaps.length; size *= 2) this.points.push(this.at(size))
  }

  at(batchSize: number): Variability {
    const count = Math.floor((this.gaps.length - 1) / batchSize)
    const scale = Math.sqrt(count / (count - 1) / batchSize)
    const [u, v] = [this.gaps, this.service].map((totals) => {
      const centre = totals[count * batchSize] / count
      return vectorOf(count, (i) => scale * (totals[(i + 1) * batchSize] - totals[i * batchSize] - centre))
    })
    const products = (a: Vector, b: Vector): Vector => vectorOf(count, (i) => a[i] * b[i])
    const { statedScv } = this
    if (statedScv !== undefined) {
      const arrival = estimate(products(u, u))
      const { value, interval } = arrival
      const exact = (value: number): Estimate => ({ value, interval: [value, value] })
      const total: Estimate = {
        value: value + statedScv,
        interval: interval && [interval[0] + statedScv, interval[1] + statedScv],
      }
      return { batchSize, arrival, service: exact(statedScv), cross: exact(0), total }
    }
    const net = vectorOf(count, (i) => v[i] - u[i])
    return {
      batchSize,
      arrival: estimate(products(u, u)),
      service: estimate(products(v, v)),
      cross: estimate(products(u, v), true),
      total: estimate(products(net, net)),
    }
  }

  /**
   * The paper picks the batch size by looking at the simulated answer (Remark 3.2). Here it is the queue's own
   * relaxation length: the first n with n >= v(n) / (2 (1 - load)^2), where v is the total.
   */
  forLoad(load: number): { variability: Variability; longEnough: boolean } {
    const excess = ({ batchSize, total }: Variability): number =>
      Math.log((2 * (1 - load) ** 2 * batchSize) / total.value)
    const index = this.points.findIndex((point) => excess(point) >= 0)
    if (index <= 0) return { variability: this.points.at(index) ?? this.points[0], longEnough: index === 0 }
    const before = excess(this.points[index - 1])
    const after = excess(this.points[index])
    const doublings = after === Infinity ? 1 : before / (before - after)
    return { variability: this.at(Math.round(this.points[index - 1].batchSize * 2 ** doublings)), longEnough: true }
  }

  /** The heavy-traffic mean wait (equation 14), in the unit of `meanService`. */
  waitAt(load: number, meanService: number): number {
    return heavyTrafficWait(load, meanService, this.forLoad(load).variability.total.value)
  }

  /** The mean wait by Kingman's formula, which uses the two SCVs and ignores correlation. */
  kingmanWaitAt(load: number, meanService: number): number {
    const [{ arrival, service }] = this.points
    return heavyTrafficWait(load, meanService, arrival.value + service.value)
  }

  /**
   * The curve has settled at the first size that no later one differs from by more than their errors allow. Bias falls
   * like 1 / n, so the estimate is read three doublings further on.
   */
  longRun(): Pick<WhyAnswer, 'longRun' | 'trend'> {
    const { points } = this
    const agree = (a: Estimate, b: Estimate): boolean =>
      Math.abs(a.value - b.value) <= 1.5 * ((b.interval?.[1] ?? 0) - b.value) + 0.02 * a.value &&
      a.value >= (b.value * b.value) / (b.interval?.[1] || 1) / 1.25
    const settled = points.findIndex((point, i) =>
      points
        .slice(i + 1)
        .every((later) => (['arrival', 'service'] as const).every((term) => agree(point[term], later[term]))),
    )
    if (settled + 4 < points.length) return { longRun: points[settled + 3], trend: 'settled' }
    const last = points[points.length - 1]
    const earlier = points[Math.max(0, points.length - 7)]
    const rising = (last.total.interval?.[0] ?? 0) > (earlier.total.interval?.[1] ?? 0)
    return { longRun: last, trend: rising ? 'rising' : 'unclear' }
  }
}
