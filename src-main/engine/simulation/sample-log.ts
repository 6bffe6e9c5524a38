/** The sample log: a made-up shop whose traffic comes in bursts at three time scales, and keeps its workers 45% busy. */
import { poolOf, singleNode } from '@shared/server'
import { Random } from './random'
import { simulate } from './simulate'

const server = singleNode(poolOf(4))
/** Seconds that every request spends outside the pool. */
const outsideTime = 0.001

const months = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec']
const opening = Date.UTC(2025, 2, 4, 9)

/** Each layer is calm or busy for exponential times; the rate is the base rate times the factors of the busy ones. */
const layers = [
  { meanCalm: 3, meanBusy: 1, factor: 1.8 },
  { meanCalm: 25, meanBusy: 6, factor: 1.4 },
  { meanCalm: 90, meanBusy: 45, factor: 1.2 },
]
/** Requests a second. */
const baseRate = 29

/** How many requests are simulated at a time. */
const batchSize = 4096

interface Request {
  arrival: number
  /** Seconds for which it holds a worker. */
  work: number
  /** The request line, status and size, as they are logged. */
  text: string
  client: number
}

function* arrivalTimes(random: Random): Generator<number, never> {
  const states = layers.map((layer) => ({ ...layer, busy: false, until: layer.meanCalm * random.exponential() }))
  for (let clock = 0; ;) {
    const rate = states.reduce((product, { busy, factor }) => (busy ? product * factor : product), baseRate)
    const soonest = states.reduce((a, b) => (b.until < a.until ? b : a))
    clock = Math.min(soonest.until, clock + random.exponential() / rate)
    if (clock < soonest.until) yield clock
    else {
      soonest.busy = !soonest.busy
      soonest.until += (soonest.busy ? soonest.meanBusy : soonest.meanCalm) * random.exponential()
    }
  }
}

function requestAt(arrival: number, random: Random): Request {
  const lognormal = (median: number, spread: number): number => median * Math.exp(spread * random.normal())
  const client = 1 + random.below(254)
  const request = (line: string, status: number, size: number, work: number): Request => ({
    arrival,
    work,
    text: `"${line} HTTP/1.1" ${status} ${Math.round(size)}`,
    client,
  })
  const draw = random.uniform()
  if (draw < 0.1) return request('GET /static/app.js', 304, 0, lognormal(0.003, 0.3))
  if (draw < 0.2) return request('POST /api/orders', 201, lognormal(600, 0.4), lognormal(0.083, 0.4))
  if (draw < 0.36)
    return request(`GET /search?q=${random.below(9000)}`, 200, lognormal(9000, 0.5), lognormal(0.092, 0.55))
  if (draw < 0.86)
    return request(`GET /products/${random.below(500)}`, 200, lognormal(6000, 0.7), lognormal(0.027, 0.45))
  const size = 15_000 * random.uniform() ** (-1 / 1.7)
  return request(`GET /media/${random.below(2000)}.jpg`, 200, size, lognormal(0.018, 0.3) + Math.min(0.3, 1e-7 * size))
}

/** Such as 04/Mar/2025:09:00:00.123 +0000. */
function timestamp(seconds: number): string {
  const iso = new Date(opening + Math.floor(1000 * seconds)).toISOString()
  return `${iso.slice(8, 10)}/${months[Number(iso.slice(5, 7)) - 1]}/${iso.slice(0, 4)}:${iso.slice(11, 23)} +0000`
}

/** The last of the requests that finds the server empty. Nothing before it affects it, or any that follows. */
function lastFreshStart(batch: Request[], latencies: Float64Array): number {
  let last = 0
  let emptyAt = 0
  batch.forEach(({ arrival }, k) => {
    if (arrival >= emptyAt) last = k
    emptyAt = Math.max(emptyAt, arrival + latencies[k])
  })
  return last
}

/** Lines in Apache's combined format with milliseconds in the timestamp and a duration, each with its line end. */
export function* sampleLogLines(requests: number, seed: number): Generator<string> {
  const random = new Random(seed, 7)
  const arrivals = arrivalTimes(new Random(seed, 8))
  let batch: Request[] = []
  for (let left = requests; left > 0;) {
    const size = Math.min(left, batch.length + batchSize)
    while (batch.length < size) batch.push(requestAt(arrivals.next().value, random))
    const { latencies } = simulate(server, {
      arrivals: Float64Array.from(batch, ({ arrival }) => arrival),
      work: Float64Array.from(batch, ({ work }) => work),
      outside: new Float64Array(size).fill(outsideTime),
    })
    const done = size === left ? size : lastFreshStart(batch, latencies)
    for (let k = 0; k < done; k++) {
      const { client, arrival, text } = batch[k]
      yield `192.0.2.${client} - - [${timestamp(arrival)}] ${text} "-" "Mozilla/5.0 (X11; Linux x86_64) SampleBrowser/1.0" ${Math.round(1e6 * latencies[k])}us\n`
    }
    batch = batch.slice(done)
    left -= done
  }
}
