import { sumSimple } from 'simple-statistics'
import { counted } from './wording'

/**
 * The rules that make matrices a phase-type distribution or an arrival process. Each check returns the problem in
 * words, or null.
 */
type Rows = readonly (readonly number[])[]

/** Row sums may miss zero by this share of the row's diagonal, which allows for rounding in print. */
export const rowSumTolerance = 1e-6

function shapeProblem(name: string, rows: Rows, order: number): string | null {
  const square = rows.length === order && rows.every((row) => row.length === order)
  return square ? null : `${name} must have ${counted(order, 'row')} of ${counted(order, 'number')}; correct its shape`
}

function signProblem(name: string, rows: Rows, diagonalToo: boolean): string | null {
  for (const [i, row] of rows.entries()) {
    const j = row.findIndex((value, column) => value < 0 && (diagonalToo || column !== i))
    if (j >= 0) return `${name} has the negative rate ${row[j]} in row ${i}, column ${j}; make it zero or more`
  }
  return null
}

/** The first state from which no state marked in `exits` can be reached, or -1. */
function firstTrap(rates: Rows, exits: boolean[]): number {
  const escapes = [...exits]
  const frontier = exits.flatMap((exit, i) => (exit ? [i] : []))
  for (const j of frontier) {
    rates.forEach((row, i) => {
      if (escapes[i] || row[j] <= 0) return
      escapes[i] = true
      frontier.push(i)
    })
  }
  return escapes.indexOf(false)
}

export function phProblem(alpha: readonly number[], S: Rows): string | null {
  const malformed = shapeProblem('S', S, alpha.length) ?? signProblem('S', S, false)
  if (malformed) return `the matrix ${malformed}`
  if (Math.abs(sumSimple(alpha) - 1) > rowSumTolerance) return `alpha sums to ${sumSimple(alpha)}; make it sum to 1`
  const surplus = S.findIndex((row, i) => sumSimple(row) > rowSumTolerance * Math.abs(row[i]))
  if (surplus >= 0) return `row ${surplus} of S sums to more than zero; make its diagonal entry more negative`
  const trap = firstTrap(
    S,
    S.map((row, i) => sumSimple(row) < 1e-14 * row[i]),
  )
  return trap < 0 ? null : `phase ${trap} of S never finishes; give it a way out by making a row sum negative`
}

export function mapProblem(D0: Rows, D1: Rows): string | null {
  const order = D0.length
  const malformed =
    shapeProblem('D0', D0, order) ??
    shapeProblem('D1', D1, order) ??
    signProblem('D0', D0, false) ??
    signProblem('D1', D1, true)
  if (malformed) return `the matrix ${malformed}`
  for (const [i, row] of D0.entries()) {
    const sum = sumSimple(row) + sumSimple(D1[i])
    if (Math.abs(sum) > rowSumTolerance * Math.abs(row[i])) {
      return `row ${i} of D0 + D1 sums to ${Number(sum.toPrecision(6))}, so it is not a generator; set the diagonal of D0 so that every row sums to zero`
    }
  }
  const trap = firstTrap(
    D0,
    D1.map((row) => sumSimple(row) > 0),
  )
  return trap < 0
    ? null
    : `no request ever arrives after phase ${trap}; give it a positive rate in D1 or a way out in D0`
}
