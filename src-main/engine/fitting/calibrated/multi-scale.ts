/**
 * The multi-scale arrival model. Independent layers each alternate between calm and busy; their speed factors multiply
 * and set the pace of one Coxian renewal stream. Bursts interrupt that stream now and then. A layer doubles the order
 * while a burst only adds its Erlang stages, so bursts can have many stages and hence nearly constant lengths, as a
 * trace's worst bursts do. A busy period or burst may be marked: its requests then have service times of their own.
 */
import {
  addInto,
  asColumn,
  asRow,
  diagonal,
  identity,
  kron,
  kronSum,
  leftMultiply,
  matrixOf,
  placeInto,
  scaleRowsInto,
  zeros,
  type Matrix,
} from '../../linalg/matrix'
import {
  allocate,
  dot,
  filled,
  kronVector,
  normalized,
  range,
  sum,
  times,
  vectorOf,
  type Vector,
} from '../../linalg/vector'
import { mapOf, phaseShares, renewal, spedUp, type MarkovArrivals } from '../../models/map'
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
  /** The bursts that come at most once between two busy periods of the first layer, if those are evenly spaced. */
  once?: number[]
  /** The parts that are marked, counting the layers and then the bursts. */
  marks?: number[]
}

/**
 * `point` is unconstrained: two values for the stream (the log speed of its first phase, and the logit of going on
 * from it), then three for each layer (the logit of its busy share, the log ratio of its two speeds, and the log of
 * its time scale in mean interarrival times), then three for each kind of burst (the logs of its requests for each one outside
 * bursts, of its rate, and of the number of requests in one). Last comes the log of each mark: the part brings the
 * same work in requests that are this many times as large.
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

/**
 * The chance that an arrival ends a stage which lasts `requests` on average. Stages that end by the clock hold a
 * Poisson number of requests, which is too variable for a short burst or a batch of bounded size.
 */
const endingChance = (requests: number): number => (1 + requests ** 4) ** -0.25

/** A chain that modulates the stream: how it moves between arrivals and at one, and what holds in each of its states. */
interface Modulation {
  switching: Matrix
  atArrival: Matrix
  speeds: Vector
  scales: Vector
}

/** The calm stages and then the busy ones, in a cycle. */
function layerOf(
  [calmStages, busyStages]: Stages,
  [logitShare, logRatio, logTime]: number[],
  mark: number,
): Modulation {
  const busy = logistic(logitShare)
  const calm = logistic(-logitShare)
  const ratio = Math.exp(logRatio)
  const time = Math.exp(logTime)
  const n = calmStages + busyStages
  const speeds = vectorOf(n, (i) => (i < calmStages ? 1 : ratio / mark) / (calm + busy * ratio))
  const switching = zeros(n)
  const atArrival = zeros(n)
  for (let i = 0; i < n; i++) {
    const onward = (i < calmStages ? calmStages * busy : busyStages * calm) / time
    const chance = i >= calmStages && i < n - 1 ? endingChance(speeds[i] / onward) : 0
    switching.data[i * n + ((i + 1) % n)] = Math.max(0, onward - chance * speeds[i])
    atArrival.data[i * n + ((i + 1) % n)] = chance
    atArrival.data[i * n + i] = 1 - chance
  }
  return { switching, atArrival, speeds, scales: vectorOf(n, (i) => (i < calmStages ? 1 : mark)) }
}

/** What a layer of one calm and one busy stage adds to the long-run index of dispersion. */
export function layerDispersion([logitShare, logRatio, logTime]: number[]): number {
  const busy = logistic(logitShare)
  const calm = logistic(-logitShare)
  const ratio = Math.exp(logRatio)
  return 2 * busy * calm * ((ratio - 1) / (calm + busy * ratio)) ** 2 * Math.exp(logTime)
}

/** The log of how many times a layer goes through calm and busy for each request. */
export const logCycleRate = ([logitShare, , logTime]: number[]): number =>
  Math.log(logistic(logitShare) * logistic(-logitShare)) - logTime

/** The indices in `point` of the layers' time scales and the bursts' lengths. */
export const timeScaleIndices = ({ layers, bursts }: Structure): number[] =>
  range(0, layers.length + bursts.length).map((part) => 4 + 3 * part)

export const orderOf = ({ streamPhases, layers, bursts }: Structure): number =>
  layers.reduce((order, [calm, busy]) => order * (calm + busy), streamPhases) + sum(bursts)

/** The index in `point` of a part's first value. The marks begin where a further part would. */
export const startOfPart = (part: number): number => 2 + 3 * part

function markOf({ layers, bursts, marks = [], point }: MultiScale, part: number): number {
  const k = marks.indexOf(part)
  return k < 0 ? 1 : Math.exp(point[startOfPart(layers.length + bursts.length) + k])
}

/** The same model with busy periods and bursts of more nearly constant length. */
export function withMoreStages(model: MultiScale): MultiScale {
  const more = (stages: number): number => (stages > 1 ? Math.round(1.7 * stages) : 1)
  return {
    ...model,
    layers: model.layers.map(([calm, busy]) => [more(calm), more(busy)]),
    bursts: model.bursts.map(more),
  }
}

type Marked = MarkovArrivals & { serviceScale: Vector }

function layeredMap(model: MultiScale): Marked {
  const { streamPhases, layers, point } = model
  const { switching, atArrival, speeds, scales } = layers
    .map((stages, l) => layerOf(stages, point.slice(startOfPart(l)), markOf(model, l)))
    .reduce((a, b) => ({
      switching: kronSum(a.switching, b.switching),
      atArrival: kron(a.atArrival, b.atArrival),
      speeds: kronVector(a.speeds, b.speeds),
      scales: kronVector(a.scales, b.scales),
    }))
  const stream = renewal(streamOf(streamPhases, point))
  scaleRowsInto(atArrival, speeds)
  return {
    ...mapOf(
      addInto(kron(switching, identity(streamPhases)), kron(diagonal(speeds), stream.D0)),
      kron(atArrival, stream.D1),
    ),
    serviceScale: kronVector(scales, filled(streamPhases, 1)),
  }
}

/**
 * The stationary shares of the phases in which a burst can begin, and of those in which it ends: all of them, unless the
 * first layer's busy periods are evenly spaced. Then each burst keeps to one calm stage, so that the layer's count goes on
 * after it, or leads from there to the next if it comes only once.
 */
function endsOf(shares: Vector, { layers, once = [] }: Structure, burst: number): [Vector, Vector] {
  const [calmStages, busyStages] = layers[0]
  if (calmStages === 1) return [shares, shares]
  const width = shares.length / (calmStages + busyStages)
  const inStage = (stage: number): Vector =>
    vectorOf(shares.length, (i) => (Math.floor(i / width) === stage ? shares[i] : 0))
  const stage = calmStages - 2 - (burst % (calmStages - 1))
  return [inStage(stage), inStage(stage + Number(once.includes(burst)))]
}

function withBursts(layered: Marked, model: MultiScale): Marked {
  const shares = phaseShares(layered)
  const n = orderOf(model)
  const D0 = zeros(n)
  const D1 = zeros(n)
  const serviceScale = allocate(n)
  placeInto(D0, layered.D0, 0, 0)
  placeInto(D1, layered.D1, 0, 0)
  serviceScale.set(layered.serviceScale)
  let phase = shares.length
  model.bursts.forEach((stages, b) => {
    const part = model.layers.length + b
    const [odds, workRate, length] = model.point.slice(startOfPart(part), startOfPart(part + 1)).map(Math.exp)
    const mark = markOf(model, part)
    const rate = workRate / mark
    const onward = (stages * workRate) / length
    const ending = rate * endingChance(rate / onward)
    const [from, to] = endsOf(shares, model, b)
    const entry = odds / length / sum(from)
    placeInto(D0, asColumn(vectorOf(from.length, (i) => (from[i] > 0 ? entry : 0))), 0, phase)
    serviceScale.fill(mark, phase, phase + stages)
    for (let stage = 1; stage < stages; stage++, phase++) {
      D1.data[phase * n + phase] = rate - ending
      D1.data[phase * n + phase + 1] = ending
      D0.data[phase * n + phase + 1] = Math.max(0, onward - ending)
    }
    D1.data[phase * n + phase] = rate
    placeInto(D0, asRow(times(to, onward / sum(to))), phase++, 0)
  })
  return { ...mapOf(D0, D1), serviceScale }
}

/** The process at mean rate 1, and its long-run rate of arrivals into each phase. */
export function multiScaleMap(model: MultiScale): MarkovArrivals & { flow: Vector } {
  const layered = layeredMap(model)
  const { serviceScale, ...map } = model.bursts.length > 0 ? withBursts(layered, model) : layered
  const rates = leftMultiply(phaseShares(map), map.D1)
  const flow = normalized(rates)
  const plain = { ...spedUp(map, 1 / sum(rates)), flow }
  return model.marks ? { ...plain, serviceScale: times(serviceScale, 1 / dot(flow, serviceScale)) } : plain
}
