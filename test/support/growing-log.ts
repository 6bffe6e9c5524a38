/**
 * Weeks of traffic with daily and weekly cycles, growth, day-to-day noise and odd days, through a first-come pool. The
 * log and the truth about it are made without Caudal's simulator and solvers.
 */
import { writeFileSync } from 'node:fs'
import { Random } from '@main/engine/simulation/random'
import { erlangC } from './queues'

export const day = 86_400
/** Monday 2026-03-02, 00:00 UTC. */
export const monday = Date.UTC(2026, 2, 2) / 1000

export const plainWeeks = {
  seed: 1,
  days: 28,
  /** Seconds from `monday` to the log's start. */
  offset: 0,
  /** At the top of the cycle, at the log's start. */
  peakRate: 0.3,
  growthPerWeek: 1.04,
  peakHour: 14.5,
  /** The quietest hour and the weekend, as shares of a weekday's peak. */
  night: 0.15,
  weekend: 0.6,
  /** The standard deviation of the log of a day's level, and its correlation with the day before. */
  noise: 0,
  correlation: 0,
  /** From and to are in days. A factor of 0 is a hole. */
  events: [] as { from: number; to: number; factor: number }[],
  workers: 4,
  meanWork: 4,
  /** 1 is exponential; any other is log-normal. */
  scv: 1,
}
export type Weeks = typeof plainWeeks

/** The rate at a time with no noise and no events. */
export function trendRate({ offset, peakRate, growthPerWeek, peakHour, night, weekend }: Weeks, time: number) {
  const hours = (offset + time) / 3600 - peakHour
  const daily = night + (1 - night) * ((1 + Math.cos((2 * Math.PI * hours) / 24)) / 2) ** 1.5
  const weekday = (Math.round(hours / 24) + 7) % 7
  const weekly = weekday >= 5 ? weekend : [0.97, 1, 0.98, 0.96, 0.9][weekday]
  return peakRate * daily * weekly * growthPerWeek ** (time / day / 7)
}

/** The true rate, which can be asked for up to ten years past the log's end. */
export function rateOf(weeks: Weeks) {
  const random = new Random(weeks.seed, 901)
  const levels = [weeks.noise * random.normal()]
  for (let k = 1; k < 4000; k++)
    levels.push(
      weeks.correlation * levels[k - 1] + Math.sqrt(1 - weeks.correlation ** 2) * weeks.noise * random.normal(),
    )
  return (time: number) => {
    const level = Math.exp(levels[1 + Math.round((weeks.offset + time) / day - weeks.peakHour / 24)])
    const during = weeks.events.filter(({ from, to }) => time >= from * day && time < to * day)
    return during.reduce((rate, { factor }) => rate * factor, trendRate(weeks, time) * level)
  }
}

function workOf({ meanWork, scv }: Weeks, random: Random) {
  if (scv === 1) return meanWork * random.exponential()
  const spread = Math.log1p(scv)
  return meanWork * Math.exp(Math.sqrt(spread) * random.normal() - spread / 2)
}

/** Serves requests in order of arrival, and gives each one's latency. */
function pool(weeks: Weeks, random: Random) {
  const freeAt = new Float64Array(weeks.workers)
  return (arrival: number) => {
    let first = 0
    for (let k = 1; k < freeAt.length; k++) if (freeAt[k] < freeAt[first]) first = k
    freeAt[first] = Math.max(arrival, freeAt[first]) + workOf(weeks, random)
    return freeAt[first] - arrival
  }
}

export function requestsOf(weeks: Weeks) {
  const random = new Random(weeks.seed, 902)
  const [rate, serve] = [rateOf(weeks), pool(weeks, random)]
  const times: number[] = []
  for (let minute = 0; minute < weeks.days * day; minute += 60) {
    const own = rate(minute + 30)
    for (let time = random.exponential() / own; time < 60; time += random.exponential() / own) times.push(minute + time)
  }
  return { times, durations: times.map(serve) }
}

/** Returns the number of lines. */
export function writeWeeks(path: string, weeks: Weeks, withDurations = true) {
  const { times, durations } = requestsOf(weeks)
  const lineOf = (time: number, k: number) =>
    `${(monday + weeks.offset + time).toFixed(3)}${withDurations ? `,${durations[k].toFixed(4)}` : ''}`
  writeFileSync(path, `start_time${withDurations ? ',duration_seconds' : ''}\n${times.map(lineOf).join('\n')}\n`)
  return times.length
}

/** The share of requests slower than `limit` at a steady rate: exact for M/M/c, and else simulated. */
export function slowShare(weeks: Weeks, rate: number, limit: number) {
  const { workers, meanWork, scv } = weeks
  if (scv === 1) {
    const [t, drain] = [limit / meanWork, workers - rate * meanWork]
    const waiting = erlangC(workers, rate * meanWork)
    return Math.exp(-t) + (waiting * (Math.exp(-t) - Math.exp(-drain * t))) / (drain - 1)
  }
  const random = new Random(7, 903)
  const serve = pool(weeks, random)
  const count = 600_000
  let slow = 0
  for (let k = 0, now = 0; k < count; k++) if (serve((now += random.exponential() / rate)) > limit) slow++
  return slow / count
}

/** The steady rate at which the p99 is `limit`. */
export function trueMaxRate(weeks: Weeks, limit: number) {
  let [low, high] = [0, (0.99937 * weeks.workers) / weeks.meanWork]
  for (let round = 0; round < 10; round++) {
    const middle = (low + high) / 2
    if (slowShare(weeks, middle, limit) > 0.01) high = middle
    else low = middle
  }
  return (low + high) / 2
}

/** The mean of a rate over the hour from `start`. */
export const hourlyRate = (rate: (time: number) => number, start: number) =>
  [0, 1, 2, 3, 4, 5].reduce((total, k) => total + rate(start + 600 * k + 300), 0) / 6

/** Days from the log's end to the first hour whose rate is over `maxRate`. */
export function daysUntil(weeks: Weeks, rate: (time: number) => number, maxRate: number) {
  for (let hour = 0; hour < 24 * 3650; hour++)
    if (hourlyRate(rate, weeks.days * day + 3600 * hour) > maxRate) return hour / 24
  return Infinity
}
