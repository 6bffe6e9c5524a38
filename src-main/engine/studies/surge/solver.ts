/** Chooses between the solvers of one pool and the simulator, which also plays nodes, cores and stages. */
import type { OnProgress } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { Scenario } from '@shared/scenario'
import type { Server } from '@shared/server'
import { serverText } from '@shared/studies/server/wording'
import type { SurgeSettings } from '@shared/studies/surge/schema'
import { formatNumber } from '@shared/units'
import { distributionMoments } from '../../models/convert'
import { simulateOverTime } from '../../queues/surge/simulated'
import type { TransientResult } from '../../queues/surge/solvers'
import { fitsExactChain, solveSurge, type Solution } from './methods'
import { simulateOnServer } from './on-server'
import { demandSource } from './run-traffic'
import { learnedOf, type SurgeInput } from './scenario'

export interface SurgeSolver {
  solve(method: SurgeSettings['method'], scenario: Scenario, report: OnProgress): Solution
  /** With `logged` interarrival times, those are the arrivals. */
  simulate(scenario: Scenario, report: OnProgress, logged?: Float64Array): TransientResult
}

/** Work whose SCV is this close to 1 is taken as exponential, which moves the mean wait by at most 5%. */
const exponentialWithin = 0.1

export function surgeSolver(input: SurgeInput, server: Server, whole: Scenario): SurgeSolver {
  const { settings } = input
  const learned = learnedOf(input)
  const isOnePool = server.limit.kind === 'pool' && (server.nodes === 1 || server.balancer === 'shared')
  if (!learned && isOnePool) return { solve: solveSurge, simulate: simulateOverTime }
  const demands = demandSource(input, whole)

  function solveAsPool(...args: Parameters<typeof solveSurge>): Solution {
    if (!isOnePool)
      throw new Refusal(
        `The server is ${serverText(server)}, which can only be simulated; let Caudal choose the method.`,
      )
    const found = solveSurge(...args)
    const mean = found.latency.mean.map((latency) => latency && latency + (learned?.meanOutside ?? 0))
    return { ...found, latency: { ...found.latency, mean } }
  }
  if (settings.serviceScv !== undefined && isOnePool) return { solve: solveAsPool, simulate: simulateOverTime }

  const simulate = (scenario: Scenario, report: OnProgress, logged?: Float64Array): Solution =>
    simulateOnServer({ server, demands }, scenario, report, logged)
  function solve(method: SurgeSettings['method'], scenario: Scenario, report: OnProgress): Solution {
    const { mean, scv } = distributionMoments(scenario.service)
    const markovian: Scenario = { ...scenario, service: { kind: 'moments', mean, scv: 1 } }
    const isExponential = isOnePool && Math.abs(scv - 1) <= exponentialWithin
    if (isExponential && (method === 'exact' || (method === 'auto' && fitsExactChain(markovian)))) {
      const found = solveAsPool(method, markovian, report)
      const taken = `The learned work has an SCV of ${formatNumber(scv)}, and was taken as exponential.`
      return { ...found, approximate: true, warnings: [...found.warnings, taken] }
    }
    return method === 'auto' || method === 'simulation'
      ? simulate(scenario, report)
      : solveAsPool(method, scenario, report)
  }
  return { solve, simulate }
}
