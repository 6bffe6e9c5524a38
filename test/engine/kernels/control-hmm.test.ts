import { describe, expect, it } from 'vitest'
import { expectations } from '@main/engine/fitting/control/hmm-pass'
import { forwardBackwardPlain } from '@main/engine/fitting/forward-backward/plain'
import { entry, matrixOf } from '@main/engine/linalg/matrix'
import { Random } from '@main/engine/simulation/random'
import { expectClose } from '../../support/expect'
import { listOf, total } from '../../support/models'

const random = new Random(9)
const values = [0, 1, 2, 5, 40]
const factorial = (count) => (count > 1 ? count * factorial(count - 1) : 1)

/** Random rows that sum to 1, with zeros where `isZero` says. */
function shares(rows, cols, isZero: (row, col) => boolean = () => false) {
  const raw = listOf(rows, (i) => listOf(cols, (j) => (isZero(i, j) ? 0 : random.uniform())))
  return matrixOf(rows, cols, (i, j) => raw[i][j] / total(raw[i]))
}

describe("the control-state HMM's pass", () => {
  it.each([
    [2, 1, 9],
    [5, 3, 700],
    [10, 2, 300],
    // Longer than a block between checkpoints.
    [3, 2, 33_000],
  ])('equals the plain pass over every pair, with %i states, %i phases and %i slots', (m, phases, length) => {
    const n = m * phases
    const stateOf = (s) => Math.floor(s / phases)
    const rates = new Float64Array(m).map((_, i) => 0.3 + 3 * i)
    const leave = matrixOf(m, phases, () => random.uniform())
    const [enter, P, initial] = [shares(m, phases), shares(m, m, (i, j) => i === j), shares(1, n).data]
    const symbols = new Uint32Array(length).map(() => random.below(values.length))
    const uses = Float64Array.from(values, (_, v) => symbols.filter((symbol) => symbol === v).length)
    const decoded = new Uint8Array(length)
    const found = expectations({ rates, leave, enter, P }, initial, { values, uses, symbols }, decoded)

    const poisson = (v, s) => (rates[stateOf(s)] ** values[v] * Math.exp(-rates[stateOf(s)])) / factorial(values[v])
    const move = (s, u) =>
      s === u ? 1 - leave.data[s] : leave.data[s] * entry(P, stateOf(s), stateOf(u)) * enter.data[u]
    const matrices = Float64Array.from(
      values.flatMap((_, v) => [...matrixOf(n, n, (s, u) => move(s, u) * poisson(v, u)).data]),
    )
    const opening = initial.map((share, s) => share * poisson(symbols[0], s))
    const plain = forwardBackwardPlain({ order: n, matrices, initial: opening }, new Uint16Array(symbols.subarray(1)))
    /** The expected number of moves between pairs, each weighed by `weight`. */
    const expected = (weight) =>
      total(
        matrices.map(
          (value, at) => value * plain.weights[at] * weight(Math.floor(at / n) % n, at % n, Math.floor(at / n ** 2)),
        ),
      )
    const inFirst = (i) => total(plain.first.filter((_, s) => stateOf(s) === i))
    expectClose(
      { ...found, entries: found.entries.data, moves: found.moves.data },
      {
        logLikelihood: plain.logLikelihood,
        first: plain.first,
        last: plain.last,
        stays: listOf(n, (pair) => expected((s, u) => s === pair && u === pair)),
        leaves: listOf(n, (pair) => expected((s, u) => s === pair && u !== pair)),
        entries: listOf(n, (pair) => expected((s, u) => s !== pair && u === pair)),
        moves: listOf(m * m, (at) => expected((s, u) => s !== u && stateOf(s) * m + stateOf(u) === at)),
        arrivals: listOf(
          m,
          (i) => expected((_, u, v) => (stateOf(u) === i ? values[v] : 0)) + inFirst(i) * values[symbols[0]],
        ),
      },
      1e-9,
    )
    // Only the fastest state can explain 40 requests in a slot.
    expect(new Set(decoded.filter((_, t) => values[symbols[t]] === 40))).toEqual(new Set([m - 1]))
  })
})
