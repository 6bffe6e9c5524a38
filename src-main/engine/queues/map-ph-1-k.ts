/**
 * MAP/PH/1/K, one level at a time from the bottom up (linear level reduction). A level is left downwards only as a
 * service ends, so each step inverts a matrix of the arrivals' order (Woodbury's identity), and nothing is subtracted.
 * The work grows with K and the service phases, where that of map-ph-c.ts grows with log K and their cube. A state is
 * (service phase, arrival phase), and times are in mean service times.
 */
import { ignoreProgress, type OnProgress } from '@shared/progress'
import { limits } from '@shared/limits'
import { kroneckerSumSolver, kroneckerSumWork } from '../linalg/kronecker-sum'
import { occupancy, stationary } from '../linalg/markov'
import {
  add,
  addInto,
  asColumn,
  asRow,
  flushTinyInto,
  identity,
  kron,
  leftMultiply,
  multiply,
  rightMultiply,
  rowSums,
  zeros,
  type Matrix,
} from '../linalg/matrix'
import { allocate, dot, largest, normalized, range, sum, times, withScratch, type Vector } from '../linalg/vector'
import { arrivalRate, prunedMap, spedUp, type MarkovArrivals } from '../models/map'
import { phMean, phSpedUp, prunedPh, type Ph } from '../models/ph'
import { groupedQueueTimes } from './limited-wait'
import { refuseInaccurate } from './map-ph-1'
import { stationLimits } from './map-ph-c'
import type { PhStation, SolvedStation } from './station'

/** The max multiplications of a solve, which take a few seconds. */
const maxWork = 3e10
/** What a level costs apart from its products, in multiplications. */
const levelOverhead = 2e5

/** Whether the station can be solved here, and in less work than by map-ph-c.ts. */
export function isSolvedByLevels({ arrivals, service, servers, capacity }: PhStation): boolean {
  const m = arrivals.D0.rows
  const n = service.alpha.length
  if (servers > 1 || capacity === null || capacity < 2 || m * n > limits.queuePhases) return false
  const work = capacity * (levelOverhead + m * kroneckerSumWork(service.S, m) + (2 * n + 3) * m ** 3)
  if (work > maxWork || capacity * m * (m + n) > stationLimits.entries / 3) return false
  return m * n > stationLimits.levelStates || work < 5 * Math.log2(2 * capacity) * (m * n) ** 3
}

/** What a level holds for each unit of the flow down into it, by the arrival phase of that flow. */
interface Level {
  /** The flow on down out of it. */
  descent: Matrix
  /** Its probability. */
  mass: Vector
  /** The rate of the arrivals that find it, by service phase. */
  found: Matrix
}

/** The same entries with one row for each pair of a row and a service phase. */
const byPhase = ({ data }: Matrix, m: number): Matrix => ({ rows: data.length / m, cols: m, data })

/** From the time in each state, the services that end, by arrival phase. */
function finished({ rows, cols, data }: Matrix, { exits }: Ph): Matrix {
  const m = cols / exits.length
  const ends = zeros(rows, m)
  exits.forEach((rate, k) => {
    if (rate === 0) return
    for (let i = 0; i < rows; i++) for (let j = 0; j < m; j++) ends.data[i * m + j] += rate * data[i * cols + k * m + j]
  })
  return ends
}

/**
 * Levels 0 to K - 1. `full` is the time in each state of level K in one visit, by the arrival phase that ended the
 * last.
 */
function censoredLevels(
  { D0, D1 }: MarkovArrivals,
  service: Ph,
  capacity: number,
  report: OnProgress,
): { levels: Level[]; full: Matrix } {
  const m = D0.rows
  const n = service.alpha.length
  const rates = rowSums(D1)
  const arrivalsIn = (spent: Matrix): Matrix => ({ rows: m, cols: n, data: rightMultiply(byPhase(spent, m), rates) })
  const stay = kroneckerSumSolver(service, { S: D0, exits: rates })
  const begun = stay(kron(asRow(service.alpha), identity(m)))
  const endsFirst = finished(begun, service)
  const idle = occupancy(D0, rates)
  const levels = [{ descent: zeros(m), mass: rowSums(idle), found: zeros(m, n) }]
  // From the arrival phase in which a level is left downwards, the state in which it is reached again.
  const comeback = kron(asRow(service.alpha), multiply(idle, D1))
  while (levels.length < capacity) {
    if (levels.length % 64 === 0) report({ stage: 'Solving the queue', fraction: (0.8 * levels.length) / capacity })
    const level = { descent: zeros(m), mass: allocate(m), found: zeros(m, n) }
    withScratch(() => {
      const back = stay(comeback)
      const descent = multiply(endsFirst, occupancy(finished(back, service), rowSums(arrivalsIn(back))))
      const spent = addInto(multiply(descent, back), begun)
      level.descent.data.set(descent.data)
      level.mass.set(rowSums(spent))
      level.found.data.set(arrivalsIn(spent).data)
      comeback.data.set(flushTinyInto(multiply(byPhase(spent, m), D1)).data)
    })
    levels.push(level)
  }
  return { levels, full: kroneckerSumSolver(service, { S: add(D0, D1), exits: allocate(m) })(comeback) }
}

export function solveByLevels(
  station: PhStation,
  capacity: number,
  report: OnProgress = ignoreProgress,
): SolvedStation {
  const unit = phMean(station.service)
  const arrivals = spedUp(prunedMap(station.arrivals), unit)
  const service = phSpedUp(prunedPh(station.service), unit)
  const rates = rowSums(arrivals.D1)
  const { levels, full } = censoredLevels(arrivals, service, capacity, report)

  // The flows down can span thousands of orders of magnitude, so each is a distribution and the logarithm of its total.
  const flows = [stationary(finished(full, service))]
  const logs = [0]
  for (let level = capacity - 1; level > 0; level--) {
    const flow = leftMultiply(flows[flows.length - 1], levels[level].descent)
    logs.push(logs[logs.length - 1] + Math.log(sum(flow)))
    flows.push(sum(flow) > 0 ? normalized(flow) : flow)
  }
  const peak = largest(logs)
  const into = flows.map((flow, k) => times(flow, Math.exp(logs[k] - peak))).reverse()
  const top = leftMultiply(into[capacity - 1], full)
  const masses = [...levels.map(({ mass }, level) => dot(into[level], mass)), sum(top)]
  const total = sum(masses)
  const found = range(1, capacity).map((level) => leftMultiply(into[level], levels[level].found))
  const admitted = sum(into[0]) + sum(found.map(sum))
  const rejected = sum(rightMultiply(byPhase(asRow(top), rates.length), rates))
  const busy = sum(masses.slice(1))
  // Little's law for the worker checks the solution: its two sides come from different parts of it.
  refuseInaccurate(Math.abs(busy / admitted - 1))

  const meanWait = sum(masses.map((mass, level) => Math.max(0, level - 1) * mass)) / admitted
  const pool = { moves: service.S, finish: asColumn(service.exits), start: asRow(service.alpha) }
  return {
    utilization: Math.min(1, busy / total),
    meanWait: unit * meanWait,
    loss: Math.min(1, rejected / total / arrivalRate(arrivals)),
    queueTimes: groupedQueueTimes({
      pool,
      unit,
      meanWait,
      groups: found.map((each) => ({ power: 0, found: times(each, 1 / admitted) })),
    }),
    queueTail: (x) => Math.min(1, sum(masses.slice(x + 1)) / total),
  }
}
