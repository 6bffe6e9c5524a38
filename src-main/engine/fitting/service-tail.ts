/**
 * Phase-type distributions for service times whose longest values stand apart, as those of a few large files do.
 * Likelihood hardly notices such values and gives them an exponential tail, though they decide the p99 and have a max.
 */
import { placeInto, zeros } from '../linalg/matrix'
import { largest, sum, times } from '../linalg/vector'
import { matchTwoMoments } from '../models/moment-match'
import { hyperErlang, phOf, type Ph } from '../models/ph'

/** The Erlang orders of the groups of long values, from the longest group down. */
const groupShapes = [[3], [6], [9], [4, 2], [7, 3]]
/** The max phases of the short values. */
const bodyPhases = [1, 2, 4]
/** The max number of places at which the long values may be cut off. */
const maxCuts = 7

/** What the values from a cut upward add to the sample's first and second moments. */
type Moments = [first: number, second: number]

/** Cuts half an octave apart or more, from the longest value down to the mean, which must be 1. */
function cutsOf(sample: Float64Array): Moments[] {
  const longest = largest(sample)
  const ratio = Math.max(Math.SQRT2, longest ** (1 / (maxCuts + 1)))
  const cuts: Moments[] = []
  for (let cut = longest / ratio; cut > 1.01; cut /= ratio) {
    let first = 0
    let second = 0
    for (const value of sample) {
      if (value < cut) continue
      first += value / sample.length
      second += (value * value) / sample.length
    }
    if (first !== cuts.at(-1)?.[0]) cuts.push([first, second])
  }
  return cuts
}

function mixed(parts: { weight: number; ph: Ph }[]): Ph {
  const S = zeros(sum(parts.map(({ ph }) => ph.S.rows)))
  let at = 0
  for (const { ph } of parts) {
    placeInto(S, ph.S, at, at)
    at += ph.S.rows
  }
  return phOf(
    Float64Array.from(parts.flatMap(({ weight, ph }) => [...times(ph.alpha, weight)])),
    S,
    Float64Array.from(parts.flatMap(({ ph }) => [...ph.exits])),
  )
}

/**
 * Each group becomes an Erlang branch that adds as much to the first two moments as the group does. The short values get
 * the rest, and if they are too regular for `maxPhases`, the longest group gives up the surplus of variance.
 */
function withGroups(cuts: Moments[], shapes: number[], scv: number, maxPhases: number): Ph | null {
  const [firstOfAll, secondOfAll] = cuts[cuts.length - 1]
  let surplus = 0
  for (let round = 0; round < 50; round++) {
    const groups = cuts.map(([upToFirst, upToSecond], g) => {
      const first = upToFirst - (cuts[g - 1]?.[0] ?? 0)
      const second = upToSecond - (cuts[g - 1]?.[1] ?? surplus)
      const mean = second / first / (1 + 1 / shapes[g])
      return { weight: first / mean, ph: hyperErlang([1], [shapes[g]], [shapes[g] / mean]) }
    })
    const weight = 1 - sum(groups.map((group) => group.weight))
    const mean = (1 - firstOfAll) / weight
    if (!(mean > 1e-9 && weight > 0 && groups.every((group) => group.weight > 0))) return null
    const bodyScv = (1 + scv - secondOfAll + surplus) / weight / mean ** 2 - 1
    const lacking = 1 / maxPhases - bodyScv
    if (lacking < 1e-9) return mixed([{ weight, ph: matchTwoMoments(mean, bodyScv, maxPhases) }, ...groups])
    surplus += lacking * weight * mean ** 2
  }
  return null
}

/** Distributions of mean 1 and this SCV, for a sample of mean 1. */
export function withLongValuesApart(sample: Float64Array, scv: number): Ph[] {
  const cuts = cutsOf(sample)
  const pairs = cuts.flatMap((upper, i) => cuts.slice(i + 1).map((lower) => [upper, lower]))
  return groupShapes.flatMap((shapes) =>
    (shapes.length === 1 ? cuts.map((cut) => [cut]) : pairs).flatMap((chosen) =>
      bodyPhases.flatMap((maxPhases) => withGroups(chosen, shapes, scv, maxPhases) ?? []),
    ),
  )
}
