/**
 * Whether a file of bare numbers is a synthetic trace of Caudal's. Its form cannot tell, as a user's own interarrival
 * times may look the same. So the numbers must be shown to come from Caudal's random stream for some seed.
 */
import { interarrivalDistribution, type MarkovArrivals } from '../engine/models/map'
import { Random } from '../engine/simulation/random'
import { drawIndex, mapSamplers } from '../engine/simulation/sampling'

/** Seeds below this are tried, besides the one given. */
const seedsTried = 128
/** How many of the file's numbers are looked at. */
const maxCompared = 24
/** The relative difference that rounding can explain. */
const tolerance = 1e-12

/** Draws again from the model. The rate may have been another, so only the ratios must agree. */
function matchesModel(gaps: number[], arrivals: MarkovArrivals, start: Float64Array, seed: number): boolean {
  const random = new Random(seed, 0)
  const phase = drawIndex(start, random)
  const next = mapSamplers(arrivals, random)(phase)
  const scales = gaps.map((gap) => gap / next())
  return scales.every((scale) => Math.abs(scale - (gaps.length > 1 ? scales[0] : 1)) <= tolerance * scale)
}

/** How many numbers of the random stream are searched. */
const streamLength = 256
/** The most stages of one mean that an interarrival time is tried as the sum of. */
const maxStages = 4
/** How many interarrival times must give the same mean. Chance does not give so many. */
const minAgreeing = 4

/**
 * Needs no model. An interarrival time that stayed in one phase, or in stages of one mean, is that mean times a sum of
 * -log(u) over uniform numbers of the stream. Dividing by every such sum then gives the same mean for several of them.
 */
function matchesStream(gaps: number[], seed: number): boolean {
  const random = new Random(seed, 0)
  const draws = Array.from({ length: streamLength }, () => -Math.log(random.uniform()))
  // Times that are equal, or differ only by rounding, would agree whatever their origin.
  const distinct = [...new Map(gaps.map((gap) => [gap.toPrecision(8), gap])).values()]
  const means: number[] = []
  for (let first = 0; first + maxStages <= streamLength; first++) {
    for (let stage = 0, sum = 0; stage < maxStages; stage++) {
      sum += draws[first + stage]
      for (const gap of distinct) means.push(gap / sum)
    }
  }
  const sorted = Float64Array.from(means).sort()
  return sorted.some((mean, k) => sorted[k + minAgreeing - 1] - mean <= tolerance * mean)
}

export function wasDrawn(numbers: number[], arrivals: MarkovArrivals, seed: number): boolean {
  const gaps = numbers.slice(0, maxCompared)
  if (!gaps.every((gap) => gap > 0 && Number.isFinite(gap))) return false
  const seeds = [seed, ...Array(seedsTried).keys()]
  const { alpha } = interarrivalDistribution(arrivals)
  return seeds.some((each) => matchesModel(gaps, arrivals, alpha, each) || matchesStream(gaps, each))
}
