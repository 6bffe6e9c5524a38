import { describe, expect, it } from 'vitest'
import { vectorOf } from '@main/engine/linalg/vector'
import { Random } from '@main/engine/simulation/random'
import { describeActivity } from '@main/engine/statistics/activity'
import { varianceTimeHurst, waveletHurst } from '@main/engine/statistics/hurst'
import { describeMarginal } from '@main/engine/statistics/marginal'
import { sortWithOrder } from '@main/engine/statistics/sort-order'
import { clockTick, spreadTies } from '@main/engine/workload/clock'
import { windowWarnings } from '@shared/windows'
import { dataFile, dataFolder } from '../../support/environment'
import { importContent, importFiles, meanResponse } from '../../support/traces'

/** Exact fractional Gaussian noise by the Durbin-Levinson recursion (Hosking 1984); one series for each generator. */
function fractionalNoise(hurst, length, randoms) {
  const covariance = vectorOf(
    length,
    (k) => (Math.abs(k - 1) ** (2 * hurst) - 2 * k ** (2 * hurst) + (k + 1) ** (2 * hurst)) / 2,
  )
  const all = randoms.map((random) => new Float64Array(length).fill(random.normal()))
  let [phi, before, variance] = [new Float64Array(length), new Float64Array(length), 1]
  for (let n = 1; n < length; n++) {
    ;[phi, before] = [before, phi]
    let rest = covariance[n]
    for (let j = 1; j < n; j++) rest -= before[j] * covariance[n - j]
    phi[n] = rest / variance
    for (let j = 1; j < n; j++) phi[j] = before[j] - phi[n] * before[n - j]
    variance *= 1 - phi[n] ** 2
    all.forEach((series, s) => {
      let expected = 0
      for (let j = 1; j <= n; j++) expected += phi[j] * series[n - j]
      series[n] = expected + Math.sqrt(variance) * randoms[s].normal()
    })
  }
  return all
}

/** A Poisson stream whose rate is `rateAt(t)`, at most `top`, by thinning. */
function arrivals(span, top, rateAt, seed = 1) {
  const [random, times] = [new Random(seed), [0]]
  for (let time = 0; (time += random.exponential() / top) < span;)
    if (random.uniform() * top < rateAt(time)) times.push(time)
  return Float64Array.from(times)
}

const activityOf = (times) => describeActivity(times, times.at(-1), 0)
const generators = [1, 2, 3, 4].map((seed) => new Random(seed))

describe('the Hurst parameter', () => {
  it.each([0.5, 0.7, 0.9])('of fractional Gaussian noise with H = %f is found by both estimators', (hurst) => {
    const all = fractionalNoise(hurst, 8192, generators)
    for (const estimator of [varianceTimeHurst, waveletHurst]) {
      const errors = all.map((series) => estimator(series) - hurst)
      expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.06)
      expect(Math.abs(errors.reduce((a, b) => a + b) / errors.length)).toBeLessThan(0.03)
    }
  })

  it('by wavelets ignores a linear trend', () => {
    const noise = vectorOf(8192, () => generators[0].normal())
    expect(waveletHurst(noise.map((value, k) => value + k / 500))).toBeCloseTo(waveletHurst(noise), 8)
  })
})

describe('a distribution', () => {
  const random = new Random(8)

  it('with a Pareto tail has its index', () => {
    const { hill } = describeMarginal(vectorOf(100_000, () => random.uniform() ** (-1 / 1.4)))
    expect(Math.abs(hill!.index - 1.4)).toBeLessThan(3 * hill!.error)
    expect(hill!.steady).toBe(true)
  })

  it('has the exact quantiles and tail of its sorted values, ties and zeros included', () => {
    for (const count of [1, 7, 250, 5001]) {
      const values = vectorOf(count, (k) => (k % 5 === 1 ? 0 : k % 3 ? 512 : 1e3 * random.exponential() ** 3))
      const [{ median, p99, tail, histogram, zeros }, sorted] = [describeMarginal(values), values.toSorted()]
      expect([median, p99]).toEqual([0.5, 0.99].map((level) => sorted[Math.ceil(level * count) - 1]))
      for (const [x, share] of tail) expect(share).toBe(values.filter((value) => value >= x).length / count)
      expect(histogram.reduce((total, [, share]) => total + share, zeros / count)).toBeCloseTo(1, 12)
    }
  })

  it('that is exponential has the moments, quantiles and tail of one, and no power law', () => {
    const found = describeMarginal(vectorOf(200_000, () => random.exponential()))
    for (const [name, value] of Object.entries({ mean: 1, scv: 1, skewness: 2, median: Math.LN2, p99: Math.log(100) }))
      expect(found[name] / value).toBeCloseTo(1, 1)
    for (const [x, share] of found.tail) expect(share).toBeCloseTo(Math.exp(-x), 2)
    expect(found.hill!.steady).toBe(false)
  })
})

describe('dependence', () => {
  it('is absent from a Poisson stream', async () => {
    const { profile, activity } = (await importContent([...arrivals(3000, 20, () => 20)])).summary
    for (const [, index] of profile!.dispersion.slice(0, 6)) expect(index).toBeCloseTo(1, 0.7)
    const { points, band } = profile!.gapCorrelation
    expect(points.filter(([, value]) => Math.abs(value) > band).length).toBeLessThan(4)
    expect(profile!.hurst!.wavelet).toBeCloseTo(0.5, 0.7)
    expect(activity).toMatchObject({ proposed: null, holes: [], periods: [{}] })
  })

  it('shows at the lag by which sizes follow gaps', async () => {
    const times = arrivals(500, 10, () => 10)
    const rows = [...times].map((time, k) => `${1.7e9 + time},${Math.round(1e5 * (times[k - 2] - times[k - 3] || 0))}`)
    const { points } = (await importContent(['time,bytes', ...rows])).summary.profile!.crossCorrelation!
    for (const [lag, value] of points) expect(value).toBeCloseTo(lag === 2 ? 1 : 0, 1)
  })
})

describe('steady periods', () => {
  it('end where the rate steps, and the busiest long one is proposed', () => {
    const { periods, proposed } = activityOf(
      arrivals(20_000, 30, (t) => (t < 8000 ? 2 : t < 14_000 ? 5 : t < 14_030 ? 30 : 1)),
    )
    expect(periods.map(({ end }) => Math.round(end / 1000))).toEqual([8, 14, 20])
    expect(proposed).toEqual(periods[1])
  })

  it('put the proposal round a peak of a daily cycle', () => {
    const { start, end } = activityOf(
      arrivals(7 * 86_400, 1, (t) => 0.55 - 0.45 * Math.cos((2 * Math.PI * t) / 86_400)),
    ).proposed!
    expect(((start + end) / 2 / 3600) % 24).toBeCloseTo(12, -0.6)
    expect(end - start).toBeLessThan(14 * 3600)
  })

  it('leave traffic whole that is only bursty', () => {
    for (const noise of fractionalNoise(0.8, 2048, generators))
      expect(activityOf(arrivals(2048, 80, (t) => 30 + 10 * noise[Math.floor(t)])).proposed).toBeNull()
    expect(activityOf(arrivals(3600, 50, (t) => (t % 240 < 60 ? 50 : 0))).proposed).toBeNull()
  })

  it('never span a hole, and a window over one is warned of', async () => {
    const { summary } = await importContent([...arrivals(9000, 3, (t) => (t > 2000 && t < 3000 ? 0 : 3))])
    expect(summary.activity!.proposed).toMatchObject({ start: expect.closeTo(3000, -1), end: expect.closeTo(9000, -1) })
    expect(windowWarnings(summary, { start: 0, end: 9000 })).toEqual([expect.stringMatching(/a hole of 16.7 min/)])
    expect(windowWarnings(summary, summary.activity!.proposed!)).toEqual([])
  })

  it.skipIf(!dataFolder)('leave the Bellcore trace whole, and take the morning of the NASA log', async () => {
    expect((await importFiles([dataFile('traces/BC-pAug89.iat.txt.gz')])).summary.activity!.proposed).toBeNull()
    const { summary } = await importFiles([dataFile('logs/nasa-aug95-first20k.log.gz')])
    expect(summary.activity!.proposed!.start).toBeGreaterThan(6 * 3600)
    expect(windowWarnings(summary, { start: 0, end: summary.span })).toEqual([expect.stringMatching(/not stationary/)])
  })
})

describe('a coarse clock', () => {
  const cut = (times, tick) => times.map((time) => tick * Math.floor(time / tick))
  const errorOf = (times, tick, method) => {
    const timestamps = cut(times, tick)
    spreadTies(timestamps, tick, method, new Random(2))
    expect(cut(timestamps, tick)).toEqual(cut(times, tick))
    expect(timestamps).toEqual(timestamps.toSorted())
    const service = (0.5 * times.at(-1)) / times.length
    return Math.abs(Math.log(meanResponse(timestamps, service) / meanResponse(times, service)))
  }

  it('is found from the grid of its timestamps', () => {
    const times = arrivals(6000, 3, () => 3)
    expect(clockTick(cut(times, 60), 1)).toBe(60)
    expect(
      clockTick(
        cut(
          times.map((time) => time / 100),
          1 / 64,
        ).map((time) => Math.round(1000 * time) / 1000),
        1e-3,
      ),
    ).toBeCloseTo(1 / 64, 4)
    expect(clockTick(cut(times, 1), 1)).toBe(1)
  })

  it('loses nothing of a Poisson stream, unless its batches are kept', () => {
    const times = arrivals(2000, 30, () => 30)
    expect(errorOf(times, 1, 'uniform')).toBeLessThan(0.04)
    expect(errorOf(times, 1, 'cascade')).toBeLessThan(0.04)
    expect(errorOf(times, 1, 'batch')).toBeGreaterThan(1)
  })

  it('hides bursts that the cascade restores better than uniform spreading', () => {
    // Five layers, each switching the rate between 0.5 and 1.5 at its own time scale.
    const random = new Random(4)
    const layers = [0.125, 0.5, 2, 8, 32].map((width) => ({
      width,
      factors: vectorOf(4096 / width, () => 0.5 + random.below(2)),
    }))
    const times = arrivals(4096, 230, (t) =>
      layers.reduce((rate, { width, factors }) => rate * factors[Math.floor(t / width)], 30),
    )
    expect(errorOf(times, 16, 'cascade')).toBeLessThan(errorOf(times, 16, 'uniform'))
  })
})

it('sorts with the order of equal keys kept', () => {
  const random = new Random(6)
  for (const disorder of [0, 5, 5000]) {
    const keys = vectorOf(3001, (k) => Math.floor(k / 3 + disorder * random.uniform()))
    const expected = [...keys.keys()].sort((a, b) => keys[a] - keys[b])
    const [sorted, order] = [keys.slice(), Uint32Array.from(keys.keys())]
    sortWithOrder(sorted, order)
    expect([[...order], sorted]).toEqual([expected, keys.toSorted()])
  }
})
