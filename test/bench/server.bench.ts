// The learner on servers whose truth is known. CAUDAL_SEEDS=FIRST-LAST picks other simulated servers.
import { learnServer } from '@main/engine/server/learn'
import { Predictor } from '@main/engine/server/predict'
import { covers, plainDesign, randomDesign, simulatedServer } from '../support/simulated-servers'
import { figure, megabytes, type Benchmark } from './harness'

const percent = (share) => `${(100 * share).toFixed(1)}%`
const quantile = (values, level) => values.toSorted((a, b) => a - b)[Math.ceil(level * values.length) - 1]

/** Learns from today's log, and predicts twice the traffic, or as much as keeps the limit 85% busy. */
function outcomeOf(seed) {
  const design = randomDesign(seed)
  const { log, truthAt } = simulatedServer(design, seed)
  const learned = learnServer(log)
  const traffic = Math.min(2, 0.85 / design.utilization)
  const { meanResponse, quantiles } = new Predictor(learned, { log }).predict({ traffic })
  return { seed, design, learned, mean: meanResponse, p99: quantiles[0], truth: truthAt(traffic) }
}

function accuracy() {
  const [first, last] = (process.env.CAUDAL_SEEDS ?? '5001-5210').split('-').map(Number)
  const all = Array.from({ length: last - first + 1 }, (_, k) => outcomeOf(first + k))
  const rate = (name, among, holds, target?: [string, (share) => boolean]) => {
    const count = among.filter(holds).length
    const share = count / among.length
    figure(name, `${count} of ${among.length}, ${percent(share)}`, target && { text: target[0], met: target[1](share) })
  }
  const isNamed = ({ learned }) => learned.server.limit.kind !== 'unknown'
  const isSampled = ({ design }) => design.logging === 'sampled'
  const named = all.filter((outcome) => isNamed(outcome) && outcome.design.kind !== 'none')
  const unlimited = all.filter(({ design }) => design.kind === 'none')
  const isFarOff = ({ design, learned }) =>
    Math.abs(Math.log(learned.utilization / design.utilization)) > Math.log(1.25)
  rate('a limit named where there is none', unlimited, isNamed, ['under 5%', (share) => share < 0.05])
  for (const key of ['mean', 'p99'])
    rate(`the range covers the true ${key}`, all, (one) => covers(one[key], one.truth[key]), [
      '90%',
      (share) => share >= 0.9,
    ])
  for (const [name, among] of Object.entries({ named, sampled: all.filter(isSampled) }))
    rate(`the range covers the true p99, among the ${name}`, among, (one) => covers(one.p99, one.truth.p99))
  rate('the range has no high end, among the named', named, ({ p99 }) => p99.range[1] === null)
  rate(
    'the range has no high end, among the unknown',
    all.filter((one) => !isNamed(one)),
    ({ p99 }) => p99.range[1] === null,
  )
  const whole = named.filter((one) => !isSampled(one))
  rate('the utilisation is off by over 25%, from a whole log', whole, isFarOff)
  rate('the utilisation is off by over 25%, from a sampled log', named.filter(isSampled), isFarOff)
  for (const key of ['mean', 'p99']) {
    const errors = whole.map((one) => Math.abs((one[key].estimate ?? Infinity) / one.truth[key] - 1))
    const [median, high, worst] = [0.5, 0.9, 1].map((level) => percent(quantile(errors, level)))
    figure(
      `error of the ${key}, for a limit named from a whole log`,
      `median ${median}, 90th percentile ${high}, worst ${worst}`,
    )
  }
  for (const kind of ['pool', 'cores', 'stage', 'none']) {
    const found = all.filter(({ design }) => design.kind === kind).map(({ learned }) => learned.server.limit.kind)
    const counts = ['pool', 'cores', 'stage', 'unknown'].map(
      (own) => `${own} ${found.filter((one) => one === own).length}`,
    )
    figure(`true kind ${kind}, learned as`, counts.join(', '))
  }
  const missed = all.filter((one) => !covers(one.mean, one.truth.mean) || !covers(one.p99, one.truth.p99))
  figure('seeds with a missed range', missed.map(({ seed }) => seed).join(' '))
}

/** The processor seconds that `work` takes, and its result. */
function timed(work) {
  const began = process.cpuUsage()
  const result = work()
  const { user, system } = process.cpuUsage(began)
  return [(user + system) / 1e6, result]
}

function speed(requests, limit) {
  const designs = {
    pool: {},
    stage: { kind: 'stage', position: 'last', size: 3, outsideRatio: 1, outside: 'by-endpoint' },
  }
  for (const [name, design] of Object.entries(designs)) {
    const { log } = simulatedServer({ ...plainDesign, ...design, requests }, 1)
    const [learning, learned] = timed(() => learnServer(log))
    figure(`learning a ${name} from ${requests} lines`, `${learning.toFixed(2)} s`, {
      text: `${limit} s`,
      met: learning < limit,
    })
    const [predicting] = timed(() => {
      const predictor = new Predictor(learned, { log })
      for (let step = 1; step <= 25; step++) predictor.predict({ traffic: step / 10 })
      predictor.headroom({ statistic: 0.99, seconds: 2 * learned.measured.p99 })
    })
    figure('then 25 traffic levels and the headroom, with ranges', `${predicting.toFixed(2)} s`)
  }
}

export default {
  name: 'learning the server',
  run() {
    speed(8000, 2)
    speed(1_000_000, 10)
    const peak = 1024 * process.resourceUsage().maxRSS
    figure('memory, the simulated servers included', megabytes(peak), { text: '1 GB', met: peak < 2 ** 30 })
    accuracy()
  },
} satisfies Benchmark
