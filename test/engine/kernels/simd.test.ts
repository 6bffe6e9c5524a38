import { inverse, Matrix } from 'ml-matrix'
import { describe, expect, it } from 'vitest'
import { forwardBackward } from '@main/engine/fitting/forward-backward/forward-backward'
import { forwardBackwardPlain } from '@main/engine/fitting/forward-backward/plain'
import { forwardOnly } from '@main/engine/fitting/forward-backward/sweep'
import { invertPlain, invertSimd } from '@main/engine/kernels/invert'
import { multiplyPlain, multiplySimd } from '@main/engine/kernels/multiply'
import { occupancy } from '@main/engine/linalg/markov'
import { fromRows } from '@main/engine/linalg/matrix'
import { largest } from '@main/engine/linalg/vector'
import { Random } from '@main/engine/simulation/random'
import { expectClose } from '../../support/expect'
import { randomPh, total } from '../../support/models'

const random = new Random(7)
const values = (length) => new Float64Array(length).map(() => random.uniform())

describe('each SIMD kernel equals its plain version', () => {
  it('in the product of matrices of any shape, to the bit', () => {
    for (let trial = 0; trial < 200; trial++) {
      const [rows, inner, cols] = [0, 0, 0].map(() => 1 + random.below(trial < 180 ? 12 : 150))
      const [a, b] = [values(rows * inner), values(inner * cols)]
      const [plain, simd] = [multiplyPlain, multiplySimd].map((multiply) => {
        const c = new Float64Array(rows * cols)
        multiply(a, b, c, rows, inner, cols)
        return c
      })
      expect(simd).toEqual(plain)
    }
  })

  it.each([1, 2, 3, 4, 5, 6, 7, 8, 17, 41, 90])(
    'in the inverse of order %i, which is also that of ml-matrix',
    (order) => {
      const { S } = randomPh(random, order)
      const exits = Float64Array.from(S, (row) => -total(row))
      const expected = inverse(new Matrix(S).neg()).to1DArray()
      for (const invert of [invertPlain, invertSimd]) {
        const found = new Float64Array(order * order)
        invert(fromRows(S).data, exits, found)
        expectClose(found, expected, 1e-10)
      }
      expectClose(occupancy(fromRows(S), exits).data, expected, 1e-10)
    },
  )

  it('in an inverse so large that it is made from halves', () => {
    const order = 330
    const [rates, exits, plain] = [values(order * order), values(order), new Float64Array(order * order)]
    invertPlain(rates, exits, plain)
    const { data } = occupancy({ rows: order, cols: order, data: rates }, exits)
    expect(largest(data.map((value, i) => Math.abs(value / plain[i] - 1)))).toBeLessThan(1e-12)
  })

  it.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 13, 32])('in the forward-backward pass of order %i', (order) => {
    for (const length of [1, 2, 4096, 9001, 60_001]) {
      // Matrices of very different sizes make the pass rescale both up and down.
      const matrices = values(5 * order * order).map((value, i) => value * 1e4 ** (Math.floor(i / order ** 2) - 2))
      const chain = { order, matrices, initial: values(order) }
      const symbols = new Uint16Array(length).map(() => random.below(5))
      const expected = forwardBackwardPlain(chain, symbols)
      expectClose(forwardBackward(chain, symbols), expected, 1e-10)
      expectClose(forwardOnly(chain, [symbols.subarray(0, 1), symbols.subarray(1)]), expected.logLikelihood, 1e-10)
    }
  })
})
