/**
 * Finds requests that were given twice: a log beside its own .gz, or copies that overlap. Two equal lines prove
 * nothing, since a client may well ask twice in a second. A long run of rows that comes again, row for row, does.
 */
import type { Column } from '@shared/trace'

export interface RowsRead {
  /** Timestamps, or interarrival times, in the order read. */
  times: Float64Array
  areTimestamps: boolean
  /** What else is known of each row, such as its size and its duration. */
  others: Column[]
  /** Each file's first row, and its node. Rows of different nodes are never duplicates. */
  files: { from: number; node: number }[]
}

/** A run must have this many different rows, times apart, so that two servers' evenly paced health checks do not count. */
const minVariety = 8
/** A run must have this many timestamps: a burst within a second or two may repeat by chance. */
const minTimestamps = 3
/** Where a copy starts, the clock goes back for at least this many rows. One slow request logged late does not. */
const rowsBack = 4
const maxStarts = 100_000
/** The search ends after this many comparisons for each row, which only a log of nearly equal rows reaches. */
const maxComparisons = 20
const filterBits = 20

/** The rows at which a copy may start: each file's first, and those where the clock goes back. */
function possibleStarts({ times, areTimestamps, files }: RowsRead): number[] {
  const starts = new Set(files.map(({ from }) => from).filter((from) => from < times.length))
  for (let row = 1; areTimestamps && row + rowsBack <= times.length && starts.size < maxStarts; row++) {
    let back = 0
    while (back < rowsBack && times[row + back] < times[row - 1]) back++
    if (back === rowsBack) starts.add(row)
  }
  return [...starts]
}

const slotOf = (time: number): number => Math.imul((time * 1000) | 0, 0x9e3779b1) >>> (32 - filterBits)

/** Marks with 1 each row that repeats an earlier one; null if none does. */
export function findDuplicates(rows: RowsRead): Uint8Array | null {
  const { times, areTimestamps, others, files } = rows
  const starts = possibleStarts(rows)
  const keyOf = (row: number): string => others.map((column) => column[row]).join()
  const startsAt = new Map<number, number[]>()
  const mayBeStart = new Uint8Array(1 << filterBits)
  for (const start of starts) {
    if (!startsAt.get(times[start])?.push(start)) startsAt.set(times[start], [start])
    mayBeStart[slotOf(times[start])] = 1
  }
  let comparisons = maxComparisons * times.length

  function areEqual(a: number, b: number): boolean {
    comparisons--
    return times[a] === times[b] && others.every((column) => Object.is(column[a], column[b]))
  }

  function fileAt(row: number): { from: number; to: number; node: number } {
    const index = files.findLastIndex(({ from }) => from <= row)
    return { ...files[index], to: files[index + 1]?.from ?? times.length }
  }

  function isTelling(from: number, count: number): boolean {
    const [seen, timestamps] = [new Set<string>(), new Set<number>()]
    for (let row = from + 1; row < from + Math.min(count, 100_000); row++) {
      timestamps.add(times[row])
      seen.add(`${(times[row] - times[row - 1]).toFixed(6)} ${keyOf(row)}`)
      if (seen.size >= minVariety && timestamps.size >= minTimestamps) return true
    }
    return false
  }

  /** How many rows from `copy` on are a copy of those from `original` on. */
  function copiedRows(original: number, copy: number): number {
    if (!areEqual(original, copy) || copy + 1 >= times.length || !areEqual(original + 1, copy + 1)) return 0
    const [first, second] = [fileAt(original), fileAt(copy)]
    if (first.node !== second.node) return 0
    const most = Math.min(first.to - original, second.to - copy, copy - original)
    let count = 0
    while (count < most && areEqual(original + count, copy + count)) count++
    const areSameFile = count > 1 && count === first.to - first.from && count === second.to - second.from
    return areSameFile || (areTimestamps && count > minVariety && isTelling(original, count)) ? count : 0
  }

  let marks: Uint8Array | null = null
  for (let row = 0; row < times.length && comparisons > 0; row++) {
    if (mayBeStart[slotOf(times[row])] === 0) continue
    for (const start of startsAt.get(times[row]) ?? []) {
      const copy = Math.max(row, start)
      const count = row === start || marks?.[copy] ? 0 : copiedRows(Math.min(row, start), copy)
      if (count > 0) (marks ??= new Uint8Array(times.length)).fill(1, copy, copy + count)
    }
  }
  return marks
}
