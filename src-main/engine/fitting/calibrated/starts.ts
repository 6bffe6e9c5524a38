/** The models that the calibration starts from. */
import { geometricGrid, range } from '../../linalg/vector'
import type { Random } from '../../simulation/random'
import type { Episode } from './episodes'
import { layerDispersion, layerPoint, startOfPart, type MultiScale, type Stages } from './multi-scale'

export interface TraceOutline {
  gaps: Float64Array
  gapScv: number
  random: Random
}

const plain: Stages = [1, 1]
/** Bursts are added until the model has this many phases. A solve costs the cube of that. */
const defaultOrder = 32
/** The max number of distinct service times in a marked model, as a Scenario takes no more classes. */
const maxClasses = 8

/** Three layers whose time scales spread from a few requests to a twentieth of the trace; all but the first start at random. */
export function layeredStart({ gaps, gapScv, random }: TraceOutline, index: number): MultiScale {
  const jitter = (spread: number): number => (index === 0 ? 1 : Math.exp(spread * random.normal()))
  const slowest = Math.max(10, gaps.length / 20 / 5 ** (index % 3))
  const layers = geometricGrid(5, slowest, 3).flatMap((scale) =>
    layerPoint(Math.min(0.8, 0.2 * jitter(1)), 1 + jitter(0.8), scale * jitter(0.6)),
  )
  // Batches need a first phase that is much faster than the rest.
  const stream = gapScv < 1 ? [0.3, 2] : index % 2 === 0 ? [1.5, 1] : [4, Math.log(2 / gapScv)]
  const streamPhases = gapScv > 0.6 ? 2 : Math.min(5, Math.ceil(1 / Math.max(gapScv, 0.1)) + 1)
  return { streamPhases, layers: [plain, plain, plain], bursts: [], point: [...stream, ...layers] }
}

/** Requests that come in trains of similar length at regular times, as from a poller or a batch job. */
const trainStart = ({ gapScv }: TraceOutline, stages: Stages): MultiScale => ({
  streamPhases: 1,
  layers: [stages],
  bursts: [],
  point: [0, 0, ...layerPoint(0.003, 3e4, 0.003 * (1 + gapScv))],
})

/** Starts with trains of requests: evenly paced as by a load generator, under a slowly varying rate, and alone. A short trace gets one small one. */
export function trainStarts(outline: TraceOutline, isShort: boolean): MultiScale[] {
  if (isShort) return [trainStart(outline, [8, 8])]
  const trains = trainStart(outline, [10, 6])
  const slowLayer = layerPoint(0.4, 1.2, outline.gaps.length / 50 + 5)
  const paced = trainStart(outline, [6, 4])
  return [
    { ...paced, streamPhases: 3, point: paced.point.with(1, 2) },
    { ...trains, layers: [...trains.layers, plain], point: [...trains.point, ...slowLayer] },
    trainStart(outline, [16, 16]),
  ]
}

/** Adds a burst like each episode. They start rarer than the trace's, since a burst's length varies and an episode's does not. */
function withBursts(model: MultiScale, episodes: Episode[], requests: number, stages: number): MultiScale {
  // One that comes only once must also beat the end of its calm stage, so it starts three times as likely as that.
  const odds = ({ count, work }: Episode, b: number): number =>
    model.once?.includes(b) ? (3 * count * work) / requests : Math.min(0.5, (0.6 * count * work) / requests)
  return {
    ...model,
    bursts: [...model.bursts, ...episodes.map(() => stages)],
    point: [
      ...model.point,
      ...episodes.flatMap((episode, b) => [odds(episode, b), episode.rate, episode.work].map(Math.log)),
    ],
  }
}

/** One fast layer, and bursts that fill the model up to `defaultOrder`. Unlike a busy period, a burst's length is nearly bounded. */
export function episodeStart(outline: TraceOutline, episodes: Episode[]): MultiScale {
  const { streamPhases, point } = layeredStart(outline, 0)
  const stages = Math.min(10, Math.floor((defaultOrder - 2 * streamPhases) / episodes.length))
  const single = { streamPhases, layers: [plain], bursts: [], point: point.slice(0, startOfPart(1)) }
  return withBursts(single, episodes, outline.gaps.length, stages)
}

const dispersionOf = ({ point }: MultiScale, layer: number): number => layerDispersion(point.slice(startOfPart(layer)))

const layersByDispersion = (model: MultiScale): number[] =>
  range(0, model.layers.length).sort((a, b) => dispersionOf(model, b) - dispersionOf(model, a))

/**
 * The longest episode as evenly spaced busy periods, and the others as bursts between them. Random periods can fall close
 * together, which raises latency at high utilisation; a trace with a few large ones may have no such pair.
 */
export function spacedStart(outline: TraceOutline, [longest, ...others]: Episode[]): MultiScale {
  const { streamPhases, point } = layeredStart(outline, 0)
  const duration = longest.work / longest.rate
  // The busy periods may hold half of the requests.
  const share = Math.min(0.5 / longest.rate, (0.8 * longest.count * duration) / outline.gaps.length)
  const calmRate = (1 - share * longest.rate) / (1 - share)
  const layer = layerPoint(share, longest.rate / calmRate, duration * (1 - share))
  // A burst that is hardly commoner than the busy periods comes at most once between two of them.
  const once = range(0, others.length).filter((b) => others[b].count < 2.2 * longest.count)
  const burstStages = others.length > 2 ? 3 : 5
  const stages = Math.floor(Math.max(24, defaultOrder + 4 - others.length * burstStages) / streamPhases)
  const busy = Math.min(8, Math.ceil(0.55 * stages))
  const spaced: MultiScale = {
    streamPhases,
    layers: [[stages - busy, busy]],
    bursts: [],
    once,
    point: [point[0], point[1], ...layer],
  }
  return withBursts(spaced, others, outline.gaps.length, burstStages)
}

/**
 * The same process with marks on its bursts, and on the layers that add the most variance. They change nothing yet, except
 * on a part that stands for one of the `episodes` and is made of large requests.
 */
export function withMarks(model: MultiScale, episodes: Episode[] = []): MultiScale {
  const { layers, bursts, point } = model
  const ofLayers = layersByDispersion(model).slice(0, Math.floor(Math.log2(maxClasses - bursts.length)))
  const ofParts = [...ofLayers, ...range(layers.length, layers.length + bursts.length)]
  const logMarks = ofParts.map((part) => {
    const episode = episodes[part - layers.length - bursts.length + episodes.length]
    const stages = part < layers.length ? layers[part][1] : bursts[part - layers.length]
    return episode ? Math.log(Math.max(1, Math.min(episode.scale, episode.work / (4 * stages)))) : 0
  })
  return { ...model, marks: ofParts, point: [...point, ...logMarks] }
}
