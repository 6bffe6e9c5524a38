/**
 * The solution X of the Riccati equation B + A X + X D + X C X = 0 for which both A + X C and D + C X have no eigenvalue
 * in the right half-plane, by the doubling algorithm of queues/first-passage.ts in complex arithmetic. Its two Cayley
 * parameters are equal here, since only then does every eigenvalue of the left half-plane map into the unit disc.
 * Without C it solves the Sylvester equation.
 */
import { asComplex, complexProduct, complexSum, solveComplexInto, type ComplexMatrix } from './complex-matrix'
import { add, diagonalOf, identity, scale, zeros, type Matrix } from './matrix'
import { largest } from './vector'

const maxDoublings = 100

const scaled = ({ re, im }: ComplexMatrix, factor: number): ComplexMatrix => ({
  re: scale(re, factor),
  im: scale(im, factor),
})

/** I + factor M. */
const plusIdentity = ({ re, im }: ComplexMatrix, factor: number): ComplexMatrix => ({
  re: add(identity(re.rows), re, factor),
  im: scale(im, factor),
})

/** (I - factor M)^(-1). */
function resolvent(matrix: ComplexMatrix, factor: number): ComplexMatrix {
  const inverse = asComplex(identity(matrix.re.rows))
  solveComplexInto(plusIdentity(matrix, -factor), inverse)
  return inverse
}

function size({ re, im }: ComplexMatrix): number {
  let total = 0
  for (let k = 0; k < re.data.length; k++) total += Math.abs(re.data[k]) + Math.abs(im.data[k])
  return total
}

const product = (...factors: ComplexMatrix[]): ComplexMatrix => factors.reduce(complexProduct)

/** Null if it does not converge. */
export function solveRiccati(A: Matrix, B: Matrix, C: Matrix | null, D: ComplexMatrix): ComplexMatrix | null {
  const largestDiagonal = (matrix: Matrix): number => largest(diagonalOf(matrix).map(Math.abs))
  const a = 1 / Math.max(largestDiagonal(A), largestDiagonal(D.re) + largestDiagonal(D.im))
  const R = resolvent(asComplex(A), a)
  const RB = product(R, asComplex(B))
  const quadratic = asComplex(C ?? zeros(B.cols, B.rows))
  const shifted = complexSum(D, scaled(product(quadratic, RB), a))
  const inverse = resolvent(shifted, a)
  let H = scaled(product(inverse, quadratic, R), 2 * a)
  let F = product(inverse, plusIdentity(shifted, a))
  let E = complexSum(plusIdentity(asComplex(scale(add(R.re, identity(A.rows), -1), 2)), 1), scaled(product(RB, H), a))
  let G = scaled(product(RB, plusIdentity(F, 1)), a)
  for (let round = 0; round < maxDoublings; round++) {
    if (size(E) * size(F) < 1e-20) return G
    const EG = product(E, G)
    const visits = C && resolvent(product(H, G), 1)
    const down = visits ? product(visits, F) : F
    const up = visits && product(visits, H, E)
    E = up ? complexSum(product(E, E), product(EG, up)) : product(E, E)
    G = complexSum(G, product(EG, down))
    if (up) H = complexSum(H, product(F, up))
    F = product(F, down)
  }
  return null
}
