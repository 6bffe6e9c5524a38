import { expect, it } from 'vitest'
import { vectorOf } from '@main/engine/linalg/vector'
import { Random } from '@main/engine/simulation/random'
import { arrivalTimes } from '@main/engine/simulation/requests'
import { simulate } from '@main/engine/simulation/simulate'
import { poolOf, type Server } from '@shared/server'

it.each(['least-connections', 'two-choices'] as const)('plays %s as the event simulator does', (balancer) => {
  const random = new Random(4)
  const draws = (mean) => vectorOf(3000, () => mean * random.exponential())
  const requests = { arrivals: arrivalTimes(draws(1), 1), work: draws(5.5), outside: draws(2) }
  const server: Server = { limit: poolOf(2), nodes: 3, balancer, queueLimit: null, nodeSpeeds: [1, 0.7, 1.4] }
  // A queue limit that is never reached leaves the run to the event simulator.
  expect(simulate(server, requests)).toEqual(simulate({ ...server, queueLimit: 1e6 }, requests))
})
