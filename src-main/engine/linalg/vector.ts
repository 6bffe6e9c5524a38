export type Vector = Float64Array

/** The size of a shared buffer for small vectors, in doubles. */
const slabLength = 8192
let slab = new ArrayBuffer(0)
let slabUsed = slabLength

/** The size of the buffer that `withScratch` reuses, in doubles. */
const scratchLength = 2 ** 18
let scratchBuffer: ArrayBuffer | undefined
/** The doubles of it that are in use; -1 outside `withScratch`. */
let scratchUsed = -1

/**
 * Runs `work` with `allocate` cutting from one reused buffer, which leaves the garbage collector nothing to free.
 * Every vector and matrix made meanwhile is overwritten later, so `work` must neither return nor keep one.
 */
export function withScratch<Result>(work: () => Result): Result {
  scratchBuffer ??= new ArrayBuffer(8 * scratchLength)
  const before = scratchUsed
  scratchUsed = Math.max(0, before)
  try {
    return work()
  } finally {
    // Zeroed in one call here, which is quicker than one for each vector.
    new Float64Array(scratchBuffer).fill(0, Math.max(0, before), scratchUsed)
    scratchUsed = before
  }
}

/**
 * A vector of zeros. Small ones are cut from a shared slab: a buffer of its own costs a microsecond, which is more
 * than the arithmetic in the thousands of small solves that a calibration makes.
 */
export function allocate(length: number): Vector {
  if (scratchBuffer && scratchUsed >= 0 && length > 8 && scratchUsed + length <= scratchLength) {
    scratchUsed += length
    return new Float64Array(scratchBuffer, 8 * (scratchUsed - length), length)
  }
  if (length <= 8 || length > slabLength / 4) return new Float64Array(length)
  if (slabUsed + length > slabLength) [slab, slabUsed] = [new ArrayBuffer(8 * slabLength), 0]
  slabUsed += length
  return new Float64Array(slab, 8 * (slabUsed - length), length)
}

export function copyOf(vector: Vector): Vector {
  const copy = allocate(vector.length)
  copy.set(vector)
  return copy
}

export const filled = (length: number, value: number): Vector => allocate(length).fill(value)

export function vectorOf(length: number, entry: (index: number) => number): Vector {
  const vector = allocate(length)
  for (let i = 0; i < length; i++) vector[i] = entry(i)
  return vector
}

/** The long sums are of doubles, and a loop that meets no other kind of array is compiled to much quicker code. */
function sumOfVector(values: Vector): number {
  let total = 0
  for (let i = 0; i < values.length; i++) total += values[i]
  return total
}

export function sum(values: ArrayLike<number>): number {
  if (values instanceof Float64Array) return sumOfVector(values)
  let total = 0
  for (let i = 0; i < values.length; i++) total += values[i]
  return total
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0
  for (let i = 0; i < a.length; i++) total += a[i] * b[i]
  return total
}

export function largest(values: ArrayLike<number>): number {
  let max = -Infinity
  for (let i = 0; i < values.length; i++) if (values[i] > max) max = values[i]
  return max
}

export function minPositive(values: Vector): number {
  let min = Infinity
  for (let i = 0; i < values.length; i++) if (values[i] > 0 && values[i] < min) min = values[i]
  return min
}

export function times(vector: Vector, factor: number): Vector {
  const result = allocate(vector.length)
  for (let i = 0; i < vector.length; i++) result[i] = vector[i] * factor
  return result
}

export const normalized = (vector: Vector): Vector => times(vector, 1 / sum(vector))

export const pick = (vector: Vector, indices: readonly number[]): Vector =>
  vectorOf(indices.length, (i) => vector[indices[i]])

/** The integers from `start` up to, but not including, `end`. */
export function range(start: number, end: number): number[] {
  const integers = []
  for (let i = start; i < end; i++) integers.push(i)
  return integers
}

export const indicesOfPositive = (vector: Vector): number[] => range(0, vector.length).filter((i) => vector[i] > 0)

export const kronVector = (a: Vector, b: Vector): Vector =>
  vectorOf(a.length * b.length, (i) => a[Math.floor(i / b.length)] * b[i % b.length])

/** `count` values from `from` to `to`, in equal ratios. */
export const geometricGrid = (from: number, to: number, count: number): number[] =>
  range(0, count).map((i) => from * (to / from) ** (count > 1 ? i / (count - 1) : 0.5))
