/**
 * The unfinished work at one worker, as a fluid queue. Time passes in the "down" phases, which are those of the arrivals,
 * while the work drains. An arrival stops the clock, and its work is poured in through the "up" phases of its service
 * time, request after request for a batch. The level at which a request's pouring begins is the work ahead of it.
 */
import { limits } from '@shared/limits'
import { Refusal } from '@shared/refusal'
import { formatCount } from '@shared/units'
import { occupancy, stationary } from '../../linalg/markov'
import {
  add,
  addInto,
  asColumn,
  asRow,
  identity,
  kron,
  leftMultiply,
  matrixOf,
  multiply,
  placeInto,
  rowSums,
  submatrix,
  zeros,
  type Matrix,
} from '../../linalg/matrix'
import { filled, indicesOfPositive, range, sum, times, vectorOf, type Vector } from '../../linalg/vector'
import { toMap, toPh } from '../../models/convert'
import { prunedPh } from '../../models/ph'
import type { Fluid } from '../first-passage'
import type { RequestClasses } from './requests'

/** One class's part of a fluid queue. An up phase is (requests left in the batch, down phase to come, service phase). */
export interface ClassBlocks extends Omit<Fluid, 'down'> {
  /** Down to down: the class's arrivals, for a queue that ignores their work. */
  arrivals: Matrix
  /** Up to down: the rates at which a request's work is all in, and the part of those at which another follows it. */
  ends: Matrix
  followed: Matrix
  /** Down to up: where the work of one request begins, whatever its batch. */
  alone: Matrix
}

/** A service time is entered from a phase of memory, and leaves one behind. Only a MAP has more than one. */
function stagesOf(service: RequestClasses['classes'][number]['service']): { enter: Matrix; S: Matrix; leave: Matrix } {
  if (service.kind === 'map') {
    const { D0, D1 } = toMap(service)
    return { enter: identity(D0.rows), S: D0, leave: D1 }
  }
  const { alpha, S, exits } = prunedPh(toPh(service))
  return { enter: asRow(alpha), S, leave: asColumn(exits) }
}

/**
 * `down` has the rates between down phases at which nothing arrives. A class has up phases only for the arrival phases
 * that it leads to, unless `everyPhase` is set for work that begins at other times than arrivals.
 */
export function blocksOf(
  { D0, classes, batch }: RequestClasses,
  everyPhase = false,
): { down: Matrix; blocks: ClassBlocks[] } {
  const stages = classes.map(({ service }) => stagesOf(service))
  const size = batch.length
  const all = range(0, D0.rows)
  const entered = classes.map(({ D }) => (everyPhase ? all : indicesOfPositive(leftMultiply(filled(D.rows, 1), D))))
  const phases = size * sum(stages.map(({ S }, k) => entered[k].length * S.rows))
  if (phases > limits.queuePhases)
    throw new Refusal(
      `This queue has ${formatCount(phases)} phases (those of arrival, times the largest batch, times those of service) and the exact solver takes ${formatCount(limits.queuePhases)}; use smaller models or the method "simulation".`,
    )
  const last = vectorOf(size, (left) => +(left === 0))
  const oneFewer = matrixOf(size, size, (from, to) => +(to === from - 1))
  const memory = identity(stages[0].enter.rows)
  const blocks = stages.map(({ enter, S, leave }, k) => {
    const perPhase = (matrix: Matrix, from = entered[k], to = entered[k]): Matrix =>
      kron(submatrix(identity(D0.rows), from, to), matrix)
    const leaving = perPhase(leave, entered[k], all)
    return {
      start: kron(asRow(batch), kron(submatrix(classes[k].D, all, entered[k]), enter)),
      up: addInto(kron(identity(size), perPhase(S)), kron(oneFewer, perPhase(multiply(leave, enter)))),
      finish: kron(asColumn(last), leaving),
      arrivals: kron(classes[k].D, memory),
      ends: kron(asColumn(filled(size, 1)), leaving),
      followed: kron(asColumn(last.map((isLast) => 1 - isLast)), leaving),
      alone: kron(asRow(last), perPhase(enter, all)),
    }
  })
  return { down: kron(D0, memory), blocks }
}

/** Where each class's up phases begin. */
export const offsetsOf = (blocks: ClassBlocks[]): number[] =>
  blocks.map((_, k) => sum(blocks.slice(0, k).map(({ up }) => up.rows)))

/**
 * The fluid that the first `fed` classes pour into. The arrivals of the rest only change the phase, but with `carried`
 * they keep their up phases, for the one request of theirs that is in service and cannot be interrupted.
 */
export function fluidOf(silent: Matrix, blocks: ClassBlocks[], fed: number, carried = false): Fluid {
  const kept = carried ? blocks : blocks.slice(0, fed)
  const n = sum(kept.map(({ up }) => up.rows))
  const down = blocks.slice(fed).reduce((rates, { arrivals }) => add(rates, arrivals), silent)
  const fluid = { down, start: zeros(down.rows, n), up: zeros(n), finish: zeros(n, down.rows) }
  offsetsOf(kept).forEach((offset, k) => {
    if (k < fed) placeInto(fluid.start, kept[k].start, 0, offset)
    placeInto(fluid.up, kept[k].up, offset, offset)
    placeInto(fluid.finish, kept[k].finish, offset, 0)
  })
  return fluid
}

/** The probability of an empty system in each down phase. */
export const idleOf = (fluid: Fluid, Psi: Matrix, utilization: number): Vector =>
  times(stationary(add(fluid.down, multiply(fluid.start, Psi))), 1 - utilization)

/** In a unit of time, level x is passed upwards at the rates `opening exp(K x)` (Sengupta 1989). */
export interface Work {
  opening: Vector
  K: Matrix
  Psi: Matrix
  /** The integral of those rates over x, which is known without K. */
  theta: Vector
}

/** `begun` are the rates at which work begins at level 0 other than by an arrival of the classes that are fed. */
export function workOf(fluid: Fluid, Psi: Matrix, idle: Vector, begun: Vector): Work {
  const { down, start, up, finish } = fluid
  const stay = occupancy(up, rowSums(finish))
  const shares = stationary(add(down, multiply(start, multiply(stay, finish))))
  const plusBegun = (rates: Vector): Vector => rates.map((rate, i) => rate + begun[i])
  return {
    opening: plusBegun(leftMultiply(idle, start)),
    K: addInto(multiply(Psi, start), up),
    Psi,
    theta: leftMultiply(plusBegun(leftMultiply(shares, start)), stay),
  }
}
