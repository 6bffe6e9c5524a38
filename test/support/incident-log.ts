/** Logs of a first-come pool to which something happens for a while, made without Caudal's simulator. */
import { Random } from '@main/engine/simulation/random'

/**
 * Poisson requests at 50 a second, for `seconds`. A tenth go to "/report", whose work is five times that of "/item";
 * work is exponential, with a mean that keeps the workers `utilization` busy. From `from` to `to` the rate is
 * multiplied by `traffic` and the work by `work`, and "/report" gets the share `heavyShare`.
 */
export function incidentRequests({
  seconds = 240,
  workers = 4,
  utilization = 0.6,
  from = 100,
  to = 130,
  traffic = 1,
  work = 1,
  heavyShare = 0.1,
  seed = 2,
} = {}) {
  const random = new Random(seed, 3)
  const lightWork = (utilization * Math.min(workers, 10)) / 50 / 1.4
  const freeAt = new Array(workers).fill(0)
  const requests = []
  for (let time = 0; time < seconds;) {
    const during = time >= from && time < to
    const isHeavy = random.uniform() < (during ? heavyShare : 0.1)
    freeAt.sort((a, b) => a - b)
    const wait = Math.max(0, freeAt[0] - time)
    const duration = wait + lightWork * (isHeavy ? 5 : 1) * (during ? work : 1) * random.exponential()
    freeAt[0] = time + duration
    requests.push({ time, duration, wait, path: isHeavy ? '/report' : '/item', status: 200, node: 'a' })
    time += random.exponential() / (50 * (during ? traffic : 1))
  }
  return requests
}

/** The lines of a table whose time 0 is 2023-11-14 22:13:20 UTC. Read them with `incidentSettings`. */
export const incidentLines = (requests, { withWaits = false } = {}) => [
  `time,duration,path,status,node${withWaits ? ',queued' : ''}`,
  ...requests.map(({ time, duration, wait, path, status, node }) =>
    [
      (1.7e9 + time).toFixed(6),
      duration?.toFixed(6),
      path,
      status,
      node,
      ...(withWaits ? [wait.toFixed(6)] : []),
    ].join(),
  ),
]

export const incidentSettings = { stamp: 'start', durationUnit: 's', columns: { node: 'node' } }
