// Seeded logs whose rate moves between a known number of well-separated levels.
import { writeFileSync } from 'node:fs'
import { Random } from '@main/engine/simulation/random'

export const levelClocks = ['microseconds', 'milliseconds', 'seconds', 'counts']

/**
 * Neighbouring rates are 2 to 4 times apart, and the lowest lies within `lowestRates`. Each level has its own mean dwell
 * time, of at least 8 s and 25 requests, and is visited at least six times. Dwell times are exponential, nearly
 * constant or lognormal.
 */
export function levelLog(levels, seed, { maxRequests = 300_000, lowestRates = [0.5, 20] } = {}) {
  const random = new Random(seed, levels)
  const between = (low, high) => low * (high / low) ** random.uniform()
  for (;;) {
    const rates = [between(lowestRates[0], lowestRates[1])]
    while (rates.length < levels) rates.push(rates.at(-1)! * between(2, 4))
    const base = between(8, 120)
    const dwells = rates.map((rate) => Math.max(25 / rate, base * between(1, 3)))
    const shape = ['exponential', 'nearly constant', 'lognormal'][random.below(3)]
    const visits = Math.round(levels * between(10, 150))
    if ((visits / levels) * rates.reduce((sum, rate, i) => sum + rate * dwells[i], 0) > maxRequests) continue
    const factor = () =>
      shape === 'exponential'
        ? random.exponential()
        : shape === 'lognormal'
          ? Math.exp(random.normal() - 0.5)
          : 0.8 + 0.4 * random.uniform()
    const times: number[] = []
    const seen = rates.map(() => 0)
    for (let visit = 0, level = 0, start = 0; visit < visits; visit++) {
      const end = start + dwells[level] * factor()
      for (let time = start; (time += random.exponential() / rates[level]) < end;) times.push(time)
      seen[level]++
      start = end
      if (levels > 1) level = (level + 1 + random.below(levels - 1)) % levels
    }
    if (Math.min(...seen) >= 6) return { times, rates, dwells, shape }
  }
}

/** Writes the times as a log with that clock, and gives the settings that import it. */
export function writeLevelLog(path, times, clock) {
  if (clock === 'counts') {
    const counts = new Uint32Array(Math.floor(times.at(-1)))
    for (const time of times) counts[Math.floor(time)]++
    writeFileSync(path, counts.join('\n'))
    return { files: [path], numbers: 'counts', interval: 1 }
  }
  const digits = { microseconds: 6, milliseconds: 3, seconds: 0 }[clock]
  writeFileSync(path, `timestamp\n${times.map((time) => (1.7e9 + time).toFixed(digits)).join('\n')}\n`)
  return { files: [path], keepDuplicates: true }
}
