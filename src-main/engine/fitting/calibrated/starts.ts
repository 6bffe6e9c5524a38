/** Where the calibration starts from, and the larger models that it tries when the first falls short. */
import { geometricGrid, range } from '../../linalg/vector'
import type { Random } from '../../simulation/random'
import { worstBursts, type Burst } from './bursts'
import { layerDispersion, layerPoint, orderOf, type MultiScale, type Stages } from './multi-scale'

export interface TraceOutline {
  gaps: Float64Array
  gapScv: number
  random: Random
}

const plain: Stages = [1, 1]
/** Bursts are added until the model has this many phases. A solve costs the cube of that. */
const defaultOrder = 32

/** Three layers whose time scales spread from a few requests to a twentieth of the trace; all but the first start at random. */
export function layeredStart({ gaps, gapScv, random }: TraceOutline, index: number): MultiScale {
  const jitter = (spread: number): number => (index === 0 ? 1 : Math.exp(spread * random.normal()))
  const slowest = Math.max(10, gaps.length / 20 / 5 ** (index % 3))
  const layers = geometricGrid(5, slowest, 3).flatMap((scale) =>
    layerPoint(Math.min(0.8, 0.2 * jitter(1)), 1 + jitter(0.8), scale * jitter(0.6)),
  )
  // Batches need a first phase that is much faster than the rest.
  const stream = gapScv < 1 ? [0.3, 2] : index % 2 === 0 ? [1.5, 1] : [4, Math.log(2 / gapScv)]
  const streamPhases = gapScv > 0.6 ? 2 : Math.min(6, Math.ceil(1 / Math.max(gapScv, 0.1)) + 1)
  return { streamPhases, layers: [plain, plain, plain], bursts: [], point: [...stream, ...layers] }
}

/** Requests that come in trains of similar length at regular times, as from a poller or a batch job. */
export const trainStart = ({ gapScv }: TraceOutline, stages: Stages): MultiScale => ({
  streamPhases: 1,
  layers: [stages],
  bursts: [],
  point: [0, 0, ...layerPoint(0.003, 3e4, 0.003 * (1 + gapScv))],
})

/** Starts with trains of requests: alone, under a slowly varying rate, and evenly paced as by a load generator. */
export function trainStarts(outline: TraceOutline): MultiScale[] {
  const trains = trainStart(outline, [10, 6])
  const slowLayer = layerPoint(0.4, 1.2, outline.gaps.length / 50 + 5)
  const paced = trainStart(outline, [6, 4])
  return [
    trainStart(outline, [16, 16]),
    { ...trains, layers: [...trains.layers, plain], point: [...trains.point, ...slowLayer] },
    { ...paced, streamPhases: 3, point: paced.point.with(1, 2) },
  ]
}

/** The trace's fastest bursts of each length that nearly overload the server at the utilisation `topLoad`. */
const overloadingBursts = (gaps: Float64Array, topLoad: number): Burst[] =>
  worstBursts(gaps).filter(({ rate }, i) => i < 2 || rate * topLoad > 0.9)

/** Adds `count` kinds of burst, spread over the lengths in `found`. They start rarer than the trace's, to disturb little. */
function withBursts(model: MultiScale, found: Burst[], gapCount: number, count: number, stages: number): MultiScale {
  const chosen = range(0, count).map((k) => found[Math.floor(((k + 0.65) / count) * found.length)])
  return {
    ...model,
    bursts: [...model.bursts, ...chosen.map(() => stages)],
    point: [
      ...model.point,
      ...chosen.flatMap(({ requests, rate }) => [(0.2 * requests) / gapCount, rate, requests].map(Math.log)),
    ],
  }
}

/**
 * Starts that fill the model up to `defaultOrder` with bursts, whose length is nearly bounded, like a trace's and
 * unlike a layer's busy period. They are added to the best layered model, and to a single fast layer.
 */
export function burstyStarts(outline: TraceOutline, layered: MultiScale, topLoad: number): MultiScale[] {
  const found = overloadingBursts(outline.gaps, topLoad)
  const filled = (model: MultiScale, stages: number): MultiScale =>
    withBursts(
      model,
      found,
      outline.gaps.length,
      Math.max(1, Math.floor((defaultOrder - orderOf(model)) / stages)),
      stages,
    )
  const first = layeredStart(outline, 0)
  const single = { ...first, layers: [plain], point: first.point.slice(0, 5) }
  return [filled(layered, 4), filled(single, 4), filled(single, 7)]
}

/**
 * Starts that keep only the layer adding the most variance, with its busy periods evenly spaced. Random ones can fall
 * close together, which raises latency at high utilisation; a trace with a few large bursts may have no such pair.
 */
export function spacedStarts({ streamPhases, layers, point }: MultiScale): MultiScale[] {
  const [[logitShare, logRatio, logTime]] = layers
    .map((_, l) => point.slice(2 + 3 * l, 5 + 3 * l))
    .sort((a, b) => layerDispersion(b) - layerDispersion(a))
  // Evenly spaced periods add about a quarter of the variance of random ones of the same mean.
  const layer = [logitShare * Math.sign(logRatio), Math.abs(logRatio), logTime + Math.log(4)]
  const spaced: Stages = streamPhases > 2 ? [4, 2] : [10, 6]
  return [
    { streamPhases, layers: [spaced], bursts: [], point: [point[0], point[1], ...layer] },
    { streamPhases: 1, layers: [spaced, plain], bursts: [], point: [0, 0, ...layer, ...layerPoint(0.1, 5, 1)] },
  ]
}

/**
 * Larger models to try: one with twice the Erlang stages wherever there are several, and one with more kinds of burst.
 */
export function enlargementsOf({ gaps }: TraceOutline, model: MultiScale, topLoad: number): MultiScale[] {
  const doubled = (stages: number): number => (stages > 1 ? 2 * stages : 1)
  return [
    {
      ...model,
      layers: model.layers.map(([calm, busy]): Stages => [doubled(calm), doubled(busy)]),
      bursts: model.bursts.map(doubled),
    },
    withBursts(model, overloadingBursts(gaps, topLoad), gaps.length, 3, 6),
  ].filter((larger) => orderOf(larger) > orderOf(model))
}
