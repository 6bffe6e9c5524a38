/** Logs of a known server, made without Caudal's simulator. */
import { writeFileSync } from 'node:fs'
import { Random } from '@main/engine/simulation/random'

/**
 * Writes Poisson requests at `rate` through first-come pools with exponential work of mean `work` seconds. Each request
 * goes to a random node, and its duration includes its wait. Returns the arguments that read the log.
 */
export function writePoolLog(path, { rate, work, workers, nodes = 1, requests = 12_000 }) {
  const random = new Random(5)
  const freeAt = Array.from({ length: nodes }, () => new Array(workers).fill(0))
  const lines = [`time,duration${nodes > 1 ? ',node' : ''}`]
  for (let k = 0, now = 0; k < requests; k++) {
    now += random.exponential() / rate
    const node = random.below(nodes)
    const free = freeAt[node].sort((a, b) => a - b)
    free[0] = Math.max(now, free[0]) + work * random.exponential()
    lines.push(`${(1.7e9 + now).toFixed(6)},${(free[0] - now).toFixed(6)}${nodes > 1 ? `,web${node}` : ''}`)
  }
  writeFileSync(path, `${lines.join('\n')}\n`)
  return [path, '--timestamp', 'start', '--duration-unit', 's', ...(nodes > 1 ? ['--column', 'node=node'] : [])]
}
