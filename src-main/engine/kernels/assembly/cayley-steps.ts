// The steps of ../../queues/shifted-passage.ts, which has their formula. ../cayley-steps.ts describes the arguments.
import { apply, product, rescale, sum, take, useScratch } from './blocks'
import { invert } from './invert'

function at(matrix: usize, index: usize): f64 {
  return load<f64>(matrix + index * 8)
}

function put(matrix: usize, index: usize, value: f64): void {
  store<f64>(matrix + index * 8, value)
}

function addToDiagonal(matrix: usize, order: usize, value: f64): void {
  for (let i: usize = 0; i < order * order; i += order + 1) put(matrix, i, at(matrix, i) + value)
}

/** Adds each row's entry of `done` in the column of the row's own arrival phase. */
function addDone(X: usize, done: usize, phases: usize, m: usize, p: usize, n: usize): void {
  for (let j: usize = 0; j < p; j++) {
    const own = <usize>at(phases, j)
    for (let row = j * n; row < (j + 1) * n; row++) put(X, row * m + own, at(X, row * m + own) + at(done, row))
  }
}

export function cayleySteps(
  X: usize,
  D0: usize,
  entering: usize,
  phases: usize,
  speeds: usize,
  alpha: usize,
  S: usize,
  exits: usize,
  shifts: usize,
  scratch: usize,
  m: usize,
  p: usize,
  n: usize,
  count: usize,
): void {
  const order = max(m, n)
  useScratch(scratch, order * (order + 3))
  // For each phase, C with beta T as one more row. A phase shares that of the first phase with its speed.
  const blocks = take(p * (n + 1), n)
  const V = take(p * n + 1, m)
  const TX = take(p, m)
  const P = take(m, m)
  const N = take(m, m)
  const Z = take(m, m)
  const padded = take(order, order + 5)
  const leaving = take(1, order)
  const done = take(p, n)
  const spent = take(1, p)
  for (let step: usize = 0; step < count; step++) {
    const a = at(shifts, step)
    for (let j: usize = 0; j < p; j++) {
      const speed = at(speeds, j)
      let first: usize = 0
      while (first < j && at(speeds, first) !== speed) first++
      const C = blocks + first * (n + 1) * n * 8
      if (first === j) {
        memory.copy(C, S, n * n * 8)
        for (let k: usize = 0; k < n; k++) put(leaving, k, at(exits, k) + a / speed)
        invert(C, leaving, padded, n)
        apply(C, exits, done + j * n * 8, n, n)
        product(alpha, C, C + n * n * 8, 1, n, n)
        rescale(C + n * n * 8, n, 1 / speed)
        rescale(C, n * n, (2 * a) / speed)
        addToDiagonal(C, n, -1)
      } else memory.copy(done + j * n * 8, done + first * n * 8, n * 8)
      put(spent, j, sum(C + n * n * 8, n))
      product(C, X + j * n * m * 8, V + j * n * m * 8, n + 1, n, m)
      memory.copy(TX + j * m * 8, V + (j + 1) * n * m * 8, m * 8)
    }
    product(entering, TX, P, m, p, m)
    rescale(P, m * m, -2 * a)
    for (let i: usize = 0; i < m * m * 8; i += 16) v128.store(N + i, f64x2.sub(v128.load(D0 + i), v128.load(P + i)))
    for (let j: usize = 0; j < p; j++) {
      let transform: f64 = 0
      for (let k: usize = 0; k < n; k++) transform += at(alpha, k) * at(done, j * n + k)
      const own = <usize>at(phases, j)
      for (let i: usize = 0; i < m; i++) put(N, i * m + own, at(N, i * m + own) + transform * at(entering, i * p + j))
    }
    apply(entering, spent, leaving, m, p)
    for (let i: usize = 0; i < m; i++) put(leaving, i, a * (1 - at(leaving, i)))
    invert(N, leaving, padded, m)
    addToDiagonal(P, m, 2 * a)
    product(N, P, Z, m, m, m)
    addToDiagonal(Z, m, -1)
    addDone(V, done, phases, m, p, n)
    product(V, Z, X, p * n, m, m)
    addDone(X, done, phases, m, p, n)
    for (let row = X; row < X + p * n * m * 8; row += m * 8) rescale(row, m, 1 / sum(row, m))
  }
}
