/** A combined log with whole-second timestamps and no durations: bursts at three time scales, and heavy-tailed sizes. */
import { Random } from '@main/engine/simulation/random'
import { fillWithText, replaceFile } from '@main/export/output-file'

const months = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec']
const opening = Date.UTC(2025, 2, 4, 9)

/** Each layer is calm or busy for exponential times; the rate is the base rate times the factors of the busy ones. */
const layers = [
  { meanCalm: 3, meanBusy: 1, factor: 2.2 },
  { meanCalm: 25, meanBusy: 6, factor: 1.8 },
  { meanCalm: 90, meanBusy: 45, factor: 1.3 },
]
const baseRate = 9

function timestamp(seconds: number): string {
  const [, year, month, day, time] =
    /^(\d+)-(\d+)-(\d+)T([\d:]+)/.exec(new Date(opening + 1000 * seconds).toISOString()) ?? []
  return `${day}/${months[Number(month) - 1]}/${year}:${time} +0000`
}

function request(random: Random): string {
  const draw = random.uniform()
  const lognormal = (median: number, spread: number): number => Math.round(median * Math.exp(spread * random.normal()))
  if (draw < 0.1) return `"GET /static/app.js HTTP/1.1" 304 0`
  if (draw < 0.25) return `"POST /api/orders HTTP/1.1" 201 ${lognormal(600, 0.4)}`
  if (draw < 0.8) return `"GET /products/${random.below(500)} HTTP/1.1" 200 ${lognormal(6000, 0.7)}`
  return `"GET /media/${random.below(2000)}.jpg HTTP/1.1" 200 ${Math.round(15_000 * random.uniform() ** (-1 / 1.7))}`
}

/** Lines in the combined log format, each with its line end. */
function* lines(requests: number, seed: number): Generator<string> {
  const random = new Random(seed, 7)
  const states = layers.map((layer) => ({ ...layer, busy: false, until: layer.meanCalm * random.exponential() }))
  for (let clock = 0, made = 0; made < requests;) {
    const rate = states.reduce((product, { busy, factor }) => (busy ? product * factor : product), baseRate)
    const soonest = states.reduce((a, b) => (b.until < a.until ? b : a))
    clock = Math.min(soonest.until, clock + random.exponential() / rate)
    if (clock === soonest.until) {
      soonest.busy = !soonest.busy
      soonest.until += (soonest.busy ? soonest.meanBusy : soonest.meanCalm) * random.exponential()
      continue
    }
    made++
    yield `192.0.2.${1 + random.below(254)} - - [${timestamp(Math.floor(clock))}] ${request(random)} "-" "Mozilla/5.0 (X11; Linux x86_64) SampleBrowser/1.0"\n`
  }
}

export function writePlainSample({ path, requests = 60_000, seed = 1 }) {
  return replaceFile(path, (file) => fillWithText(file, lines(requests, seed)))
}
