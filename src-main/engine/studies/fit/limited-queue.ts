/** One worker with exponential service and a queue limit, fed by a trace or by a model (Kriege and Buchholz, figure 4). */
import type { FittedProcess } from '@shared/distributions'
import { scenarioSchema } from '@shared/scenario'
import type { LimitedQueue } from '@shared/studies/fit/comparison-schema'
import type { Workload } from '@shared/workload'
import { dot, normalized, range } from '../../linalg/vector'
import { processRate } from '../../models/convert'
import { solveScenario } from '../../queues/solve'
import { Random } from '../../simulation/random'

interface Queue {
  queueLimit: number
  loads: number[]
}

/** A shorter trace is played round and round, with fresh service times, up to this many arrivals. */
const minArrivals = 1_000_000

export function replayLimited({
  workload: { gaps, info },
  queueLimit,
  loads,
  seed,
}: Queue & { workload: Workload; seed: number }): { gaps: number; queues: LimitedQueue[] } {
  const plays = Math.ceil(minArrivals / gaps.length)
  const queues = loads.map((load) => {
    const random = new Random(seed, 32)
    const meanService = load / info.rate
    const timeAt = new Float64Array(queueLimit + 2)
    let length = 0
    let rejected = 0
    /** Seconds until the request in service, or else the next to come, is done. */
    let remaining = meanService * random.exponential()
    for (let play = 0; play < plays; play++) {
      for (let k = 0; k < gaps.length; k++) {
        let left = gaps[k]
        while (length > 0 && remaining <= left) {
          timeAt[length--] += remaining
          left -= remaining
          remaining = meanService * random.exponential()
        }
        timeAt[length] += left
        if (length > 0) remaining -= left
        if (length > queueLimit) rejected++
        else length++
      }
    }
    const probabilities = [...normalized(timeAt)]
    return {
      probabilities,
      meanQueueLength: dot(probabilities, range(0, timeAt.length)),
      lossProbability: rejected / (plays * gaps.length),
    }
  })
  return { gaps: gaps.length, queues }
}

export function solveLimited({ arrival, queueLimit, loads }: Queue & { arrival: FittedProcess }): LimitedQueue[] {
  return loads.map((load) => {
    const { queueTail, meanQueueLength, lossProbability } = solveScenario(
      scenarioSchema.parse({
        arrival,
        service: { kind: 'exponential', rate: processRate(arrival) / load },
        capacity: queueLimit + 1,
        at: { queueLengths: range(0, queueLimit + 1) },
      }),
    )
    if (!queueTail || meanQueueLength === null || lossProbability === null)
      throw new Error('the exact solver gave no queue lengths')
    const above = [1, ...queueTail, 0]
    const probabilities = above.slice(1).map((tail, x) => Math.max(0, above[x] - tail))
    return { probabilities, meanQueueLength, lossProbability }
  })
}
