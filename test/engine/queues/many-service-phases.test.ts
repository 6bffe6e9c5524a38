import { describe, expect, it } from 'vitest'
import { fromMap, fromPh, toMap } from '@main/engine/models/convert'
import { cayleyStepsSimd } from '@main/engine/kernels/cayley-steps'
import {
  add,
  addInto,
  asColumn,
  asRow,
  diagonal,
  identity,
  kron,
  matrixOf,
  multiply,
  rowSums,
  scale,
  submatrix,
  fromRows,
  toRows,
} from '@main/engine/linalg/matrix'
import { inverse, Matrix } from 'ml-matrix'
import { range, sum } from '@main/engine/linalg/vector'
import { implicitMean } from '@main/engine/models/implicit-ph'
import { mapOf, renewal, withRate } from '@main/engine/models/map'
import { curvesFrom, hyperErlang, phWithMean } from '@main/engine/models/ph'
import { solveClasses } from '@main/engine/queues/classes/exact'
import { markedScenario } from '@main/engine/queues/classes/marked'
import { tiltedTail } from '@main/engine/queues/far-tail'
import { firstPassage, fluidPassage, quickPassage } from '@main/engine/queues/first-passage'
import { solveMapPh1 } from '@main/engine/queues/map-ph-1'
import { responseAtLoad } from '@main/engine/queues/model-curves'
import { phDistribution } from '@main/engine/queues/ph-distribution'
import { queueLengthDistribution } from '@main/engine/queues/queue-length'
import { shiftedPassage } from '@main/engine/queues/shifted-passage'
import { Random } from '@main/engine/simulation/random'
import { fullScenarioSchema } from '@shared/scenario/classes'
import { expectClose } from '../../support/expect'
import { mmpp } from '../../support/queues'

const random = new Random(11)
const m = 8
/** Phases 0 and 1 are never entered by an arrival. */
const phases = range(2, m)

/** Bursts whose rates of change span seven orders. */
const bursty = mapOf(
  matrixOf(m, m, (i, j) => (j === (i + 1) % m || random.uniform() < 0.3 ? 10 ** -i * random.uniform() : 0)),
  matrixOf(m, m, (i, j) => (j === Math.max(2, i) ? 10 ** (2 * random.uniform() - 1) : 0)),
)
const services = {
  'nearly constant': hyperErlang([1], [12], [12]),
  'very variable': phWithMean(hyperErlang([0.5, 0.49, 0.01], [4, 2, 1], [100, 1, 0.02]), 1),
}
const serviceScale = Float64Array.of(1, 1, 0.02, 3, 0.02, 1, 3, 0.5)

/** The queue as a general fluid, with nothing of its structure. */
function fluidOf({ D0, D1, serviceScale: scales }, { alpha, S, exits }) {
  const speeds = diagonal(phases.map((j) => 1 / (scales?.[j] ?? 1)))
  return {
    down: D0,
    start: kron(submatrix(D1, range(0, m), phases), asRow(alpha)),
    up: kron(speeds, S),
    finish: kron(multiply(speeds, submatrix(identity(m), phases, range(0, m))), asColumn(exits)),
  }
}

const passageQueue = (arrivals, service) => ({
  D0: arrivals.D0,
  entering: submatrix(arrivals.D1, range(0, m), phases),
  phases,
  speeds: Float64Array.from(phases, (j) => 1 / (arrivals.serviceScale?.[j] ?? 1)),
  service,
})

describe.each(Object.entries(services))('MAP/PH/1 with %s service', (_, service) => {
  const marked = { ...withRate(bursty, 0.2), serviceScale }

  it('takes the Cayley step of the formula in its kernel', () => {
    const { down, start, up, finish } = fluidOf(marked, service)
    const inverted = (matrix) => fromRows(inverse(new Matrix(toRows(matrix))).to2DArray())
    const drawn = matrixOf(up.rows, m, () => random.uniform())
    let X = multiply(diagonal(rowSums(drawn).map((total) => 1 / total)), drawn)
    const found = scale(X, 1)
    cayleyStepsSimd(found, passageQueue(marked, service), [3, 0.5])
    for (const a of [3, 0.5]) {
      const T = inverted(add(scale(identity(up.rows), a), up, -1))
      const [t, TX] = [multiply(T, finish), multiply(T, X)]
      const N = inverted(add(add(scale(identity(m), a), down, -1), multiply(start, add(t, TX, 2 * a)), -1))
      const Z = addInto(scale(multiply(N, add(identity(m), multiply(start, TX), -1)), 2 * a), identity(m), -1)
      X = add(t, multiply(add(add(t, TX, 2 * a), X, -1), Z))
    }
    expectClose(found.data, X.data, 0, 1e-12)
  })

  it.each([0.05, 0.7, 1 - 1e-6])('finds the first passage of the doubling at utilisation %f', (load) => {
    const arrivals = withRate(bursty, load)
    const Psi = shiftedPassage(arrivals, passageQueue(arrivals, service), 1e-8)
    expectClose(Psi!.data, fluidPassage(fluidOf(arrivals, service)).data, 1e-7, 1e-14)
  })

  it.each([0.05, 0.7, 1 - 1e-6])('gives the tail of the squared exponential at utilisation %f', (load) => {
    const { response, wait } = solveMapPh1(withRate(bursty, load), service)
    for (const time of [response, wait]) {
      const [series, squared] = [phDistribution(time), curvesFrom(time, time.exponential())]
      const levels = [0.5, 0.99, 0.9999, 1 - 1e-12]
      expectClose(levels.map(series.quantile), levels.map(squared.quantile), 1e-8)
      const times = [0, 1e-6, 0.3, 1, 30, 100].map((means) => means * implicitMean(response))
      expectClose(times.map(series.farTail), times.map(squared.tail), 1e-6)
    }
  })

  it.each([0.05, 0.7, 1 - 1e-6])('keeps the digits of a tiny tail by tilting at utilisation %f', (load) => {
    const { response, wait } = solveMapPh1(withRate(bursty, load), service)
    for (const time of [response, wait]) {
      const squared = curvesFrom(time, time.exponential())
      const far = squared.quantile(1 - 1e-12)
      const times = [1, 2, 8].map((factor) => factor * far)
      const tails = times.map(tiltedTail(time))
      expect(tails).not.toContain(null)
      expectClose(tails, times.map(squared.tail), 1e-6)
    }
  })

  it('gives queue lengths whose tail sums to the mean of Little, and ends on its asymptote', () => {
    const queue = solveMapPh1(withRate(toMap(mmpp(1, 4, 0.1, 0.3)), 0.9), service, true)
    const { tail, mean, caudal, constant } = queueLengthDistribution(queue)
    const far = Math.ceil(40 / (1 - caudal))
    const expected = queue.rate * implicitMean(queue.response)
    expectClose([mean, sum(range(0, far).map(tail))], [expected, expected], 1e-9)
    expectClose(tail(5 * far), constant * caudal ** (5 * far), 1e-8)
  })

  it('honours a service scale as the class solver does', () => {
    const expected = fluidPassage(fluidOf(marked, service)).data
    expectClose(firstPassage(marked, service, phases).Psi.data, expected, 1e-7, 1e-14)
    expectClose(quickPassage(marked, service, phases, 0.1)!.Psi.data, expected, 0, 1e-7)
    const scenario = markedScenario({ ...fromMap(marked), serviceScale: [...serviceScale] }, fromPh(service))
    const classes = solveClasses(fullScenarioSchema.parse(scenario))
    const { utilization, wait } = solveMapPh1(marked, service)
    expectClose(
      { utilization, meanWait: implicitMean(wait), ...responseAtLoad(marked, service, 0.2) },
      {
        utilization: classes.utilization,
        meanWait: classes.meanWait,
        mean: classes.meanResponse,
        p99: classes.responseQuantiles!.p99,
      },
      1e-7,
    )
  })
})

it('keeps the digits of a wait that regular arrivals make very rare', () => {
  // At so low a utilisation, a request waits only if one service outlasts one interarrival time. Both are Erlang, so
  // that is a race between their phases: 8 of arrival must end before 10 of service do.
  const { wait } = solveMapPh1(renewal(hyperErlang([1], [8], [0.08])), hyperErlang([1], [10], [10]), true)
  const share = 0.08 / (10 + 0.08)
  const ways = (k) => range(0, 7).reduce((count, i) => (count * (k + i + 1)) / (i + 1), 1)
  expectClose(sum(wait.alpha), sum(range(0, 10).map((k) => ways(k) * share ** 8 * (1 - share) ** k)), 1e-6)
})
