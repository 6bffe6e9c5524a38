import { expect, it } from 'vitest'
import { applierSimd } from '@main/engine/kernels/blocks'
import { smithSimd } from '@main/engine/kernels/doubling'
import { addInto, identity, matrixOf, multiply, rightMultiply, scale } from '@main/engine/linalg/matrix'
import { mapOf } from '@main/engine/models/map'
import { exponential } from '@main/engine/models/ph'
import { implicitMean } from '@main/engine/models/implicit-ph'
import { solveMapPh1 } from '@main/engine/queues/map-ph-1'
import { Random } from '@main/engine/simulation/random'
import { expectClose } from '../../support/expect'

const random = new Random(6)
const drawn = (rows, cols, size = 1) => matrixOf(rows, cols, () => size * random.uniform())

it('multiplies a vector as the plain loops do', () => {
  const [M, x, y] = [drawn(5, 11), drawn(1, 11).data, new Float64Array(5)]
  applierSimd(M)(x, y)
  expectClose([...y], [...rightMultiply(M, x)], 1e-14)
})

it("gives the X of X = C + A X B by Smith's doubling", () => {
  const [A, B, C] = [drawn(5, 5, 0.3), drawn(7, 7, 0.25), drawn(5, 7)]
  const X = scale(C, 1)
  smithSimd(A, B, X, 1e-15)
  expect(X.data).not.toEqual(C.data)
  expectClose([...addInto(multiply(multiply(A, X), B), C).data], [...X.data], 1e-12)
})

// Over 200 phases the doubling runs in TypeScript.
it.each([7, 201])('gives M/M/1 for Poisson arrivals disguised in %i phases', (order) => {
  const arrivals = mapOf(drawn(order, order, 1 / order), scale(identity(order), 0.5))
  expectClose(implicitMean(solveMapPh1(arrivals, exponential(1)).response), 2, 1e-10)
})
