/**
 * The multi-scale arrival model. Independent layers each alternate between calm and busy; their speed factors multiply
 * and set the pace of one Coxian renewal stream. Bursts interrupt that stream now and then. A layer doubles the order
 * while a burst only adds its Erlang stages, so bursts can have many stages and hence nearly constant lengths, as a
 * trace's worst bursts do.
 */
import {
  addInto,
  asColumn,
  asRow,
  diagonal,
  identity,
  kron,
  kronSum,
  matrixOf,
  placeInto,
  zeros,
  type Matrix,
} from '../../linalg/matrix'
import { filled, kronVector, range, sum, times, vectorOf, type Vector } from '../../linalg/vector'
import { mapOf, phaseShares, renewal, withRate, type MarkovArrivals } from '../../models/map'
import { phOf, phWithMean, type Ph } from '../../models/ph'
import { logistic } from '../../statistics/logistic'

export type Stages = readonly [calm: number, busy: number]

export interface Structure {
  /** Phases of the stream; more than two make it more regular than Erlang-2. */
  streamPhases: number
  /** For each layer, the Erlang stages of its calm and busy periods; more stages make their lengths less variable. */
  layers: Stages[]
  /** For each kind of burst, its Erlang stages. */
  bursts: number[]
}

/**
 * `point` is unconstrained: two values for the stream (the log speed of its first phase, and the logit of going on
 * from it), then three for each layer (the logit of its busy share, the log ratio of its two speeds, and the log of
 * its time scale in mean interarrival times), then three for each kind of burst (the logs of its requests for each one outside
 * bursts, of its rate, and of the number of requests in one).
 */
export interface MultiScale extends Structure {
  point: number[]
}

export const layerPoint = (share: number, ratio: number, timeScale: number): number[] => [
  Math.log(share / (1 - share)),
  Math.log(ratio),
  Math.log(timeScale),
]

function streamOf(phases: number, [logSpeed, logitOnward]: number[]): Ph {
  const first = Math.exp(logSpeed)
  return phWithMean(
    phOf(
      vectorOf(phases, (i) => Number(i === 0)),
      matrixOf(phases, phases, (i, j) => (j !== i + 1 ? 0 : i === 0 ? first * logistic(logitOnward) : 1)),
      vectorOf(phases, (i) => (i === 0 ? first * logistic(-logitOnward) : Number(i === phases - 1))),
    ),
    1,
  )
}

/** The calm stages and then the busy ones, in a cycle. */
function layerOf(
  [calmStages, busyStages]: Stages,
  [logitShare, logRatio, logTime]: number[],
): { switching: Matrix; speeds: Vector } {
  const busy = logistic(logitShare)
  const calm = logistic(-logitShare)
  const ratio = Math.exp(logRatio)
  const time = Math.exp(logTime)
  const n = calmStages + busyStages
  return {
    switching: matrixOf(n, n, (i, j) =>
      j === (i + 1) % n ? (i < calmStages ? calmStages * busy : busyStages * calm) / time : 0,
    ),
    speeds: vectorOf(n, (i) => (i < calmStages ? 1 : ratio) / (calm + busy * ratio)),
  }
}

/** What a layer of one calm and one busy stage adds to the long-run index of dispersion. */
export function layerDispersion([logitShare, logRatio, logTime]: number[]): number {
  const busy = logistic(logitShare)
  const calm = logistic(-logitShare)
  const ratio = Math.exp(logRatio)
  return 2 * busy * calm * ((ratio - 1) / (calm + busy * ratio)) ** 2 * Math.exp(logTime)
}

/** The indices in `point` of the layers' time scales and the bursts' lengths. */
export const timeScaleIndices = ({ layers, bursts }: Structure): number[] =>
  range(0, layers.length + bursts.length).map((part) => 4 + 3 * part)

export const orderOf = ({ streamPhases, layers, bursts }: Structure): number =>
  layers.reduce((order, [calm, busy]) => order * (calm + busy), streamPhases) + sum(bursts)

function layeredMap({ streamPhases, layers, point }: MultiScale): MarkovArrivals {
  let switching = zeros(1)
  let speeds = filled(1, 1)
  layers.forEach((stages, l) => {
    const layer = layerOf(stages, point.slice(2 + 3 * l))
    ;[switching, speeds] = [kronSum(switching, layer.switching), kronVector(speeds, layer.speeds)]
  })
  const stream = renewal(streamOf(streamPhases, point))
  return mapOf(
    addInto(kron(switching, identity(streamPhases)), kron(diagonal(speeds), stream.D0)),
    kron(diagonal(speeds), stream.D1),
  )
}

/** The process at mean rate 1. A burst can begin in any layered phase, and ends in their stationary distribution. */
export function multiScaleMap(model: MultiScale): MarkovArrivals {
  const layered = layeredMap(model)
  if (model.bursts.length === 0) return layered
  const shares = phaseShares(layered)
  const n = orderOf(model)
  const D0 = zeros(n)
  const D1 = zeros(n)
  placeInto(D0, layered.D0, 0, 0)
  placeInto(D1, layered.D1, 0, 0)
  let phase = shares.length
  model.bursts.forEach((stages, b) => {
    const [odds, rate, length] = model.point.slice(2 + 3 * (model.layers.length + b)).map(Math.exp)
    placeInto(D0, asColumn(filled(shares.length, odds / length)), 0, phase)
    const onward = (stages * rate) / length
    for (let stage = 1; stage <= stages; stage++, phase++) {
      D1.data[phase * n + phase] = rate
      if (stage < stages) D0.data[phase * n + phase + 1] = onward
      else placeInto(D0, asRow(times(shares, onward)), phase, 0)
    }
  })
  return withRate(mapOf(D0, D1), 1)
}
