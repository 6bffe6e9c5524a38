/**
 * Simulates pools of workers with stated service times. The traffic is the log itself, faster or slower, or else is
 * drawn from the model, which no solver can spread over nodes.
 */
import type { Compliance } from '@shared/compliance'
import type { FullScenarioInput } from '@shared/scenario/classes'
import { poolServer, type Server } from '@shared/server'
import { isRare, type Setup } from '@shared/studies/capacity/schema'
import type { Metric, Target, TimeMetric } from '@shared/target'
import { formatCount } from '@shared/units'
import type { Workload } from '@shared/workload'
import { times, vectorOf } from '../../linalg/vector'
import { toMap } from '../../models/convert'
import type { TimeDistribution } from '../../queues/time-distribution'
import { complianceOf, type TimedSample } from '../../simulation/compliance'
import { Random } from '../../simulation/random'
import { replayInputOf, type ReplayInput } from '../../simulation/replay'
import { arrivalTimes, rejected } from '../../simulation/requests'
import { distributionSampler, drawn, mapSampler } from '../../simulation/sampling'
import { simulate } from '../../simulation/simulate'
import { selected, statisticOf } from '../../simulation/statistic'
import { mean } from '../../statistics/moments'
import { quantileSelector } from '../../statistics/quantiles'
import { interarrivalTimes } from '../../workload/workload'
import { copiesNote, shiftedCopies } from './copies'
import { withAddedTraffic } from './growth'
import { ModelPlanner } from './model-planner'
import { maxStableUtilization, Planner, type Measures } from './planner'
import type { CapacityProblem } from './problem'
import { distributionThrough, nodeSetup, Recent, simulationTolerance, tailLevels } from './simulated'

/** The requests that are drawn from a model. Behind a balancer, a log is replayed until it has given as many. */
const balancedRequests = 100_000

/** Copies of a log are played this many times, each with other service times. */
const copyPlays = 2

type Replayed = NonNullable<CapacityProblem['replay']>

const withMeanOne = (values: Float64Array): Float64Array => times(values, 1 / mean(values))

/** Drawing service times takes longer than replaying them, so they are kept for as long as the engine caches the workload. */
const drawnInputs = new WeakMap<Workload, { seed: number; input: ReplayInput }>()

function loggedInput({ workload, seed }: Replayed): ReplayInput {
  const kept = drawnInputs.get(workload)
  if (kept?.seed === seed) return kept.input
  const input = replayInputOf(workload, seed)
  if (workload.info.service.law) drawnInputs.set(workload, { seed, input })
  return input
}

export class PoolPlanner extends Planner {
  readonly tolerance = simulationTolerance
  private readonly model: ModelPlanner
  private readonly inputs = new Recent<ReplayInput>(2)
  private shuffledWork?: Float64Array
  private readonly recent = new Recent<Measures | null>(2)

  constructor(private readonly problem: CapacityProblem) {
    super(problem.plan)
    this.model = new ModelPlanner(problem)
  }

  measures(setup: Setup): Measures | null {
    return this.recent.get(setup, () => {
      const plays = this.play(setup)
      return plays && measuresOf(plays)
    })
  }

  latency(setup: Setup): TimeDistribution | null {
    const measures = this.measures(setup)
    return measures && distributionThrough(tailLevels.map(measures.of))
  }

  override compliance(setup: Setup, target: TimeMetric & Target): Compliance | null {
    const plays = this.play(setup)
    if (!plays) return null
    const each = plays.map((play) => complianceOf([play], selected(this.statisticFor(target)), target.limit))
    const average = (field: keyof Compliance): number | null =>
      each[0][field] === null ? null : mean(Float64Array.from(each, (compliance) => compliance[field] ?? 0))
    const minutes = (field: keyof Compliance): number | null => (this.problem.replay ? average(field) : null)
    return {
      badShare: average('badShare'),
      budgetSpent: average('budgetSpent'),
      badMinutes: minutes('badMinutes'),
      minutes: minutes('minutes'),
    }
  }

  noWaitValue(metric: Metric): number {
    return this.model.noWaitValue(metric)
  }

  scenario(setup: Setup): FullScenarioInput {
    return this.model.scenario(nodeSetup(setup))
  }

  approximations({ growth, traffic }: Setup): string[] {
    if (this.problem.replay && growth === 'added' && traffic > 1) return [copiesNote]
    const isShort = !this.problem.replay && this.targets.some((target) => isRare(target, balancedRequests))
    const note = `Nodes are simulated, and ${formatCount(balancedRequests)} requests are too few for so rare a target, so its figure is likely too low.`
    return isShort ? [note] : []
  }

  private input({ growth, traffic }: Setup): ReplayInput {
    const { replay, arrival, service, plan } = this.problem
    const added = growth === 'added' ? traffic : 1
    return this.inputs.get(added, () => {
      if (replay) return added === 1 ? loggedInput(replay) : this.copies(replay, added)
      const { arrivals } = withAddedTraffic(toMap(arrival), added, plan.addedTraffic)
      const work = drawn(distributionSampler(service, new Random(1, 93)), balancedRequests)
      return {
        gaps: withMeanOne(drawn(mapSampler(arrivals, new Random(1, 92)), balancedRequests)),
        service: withMeanOne(plan.serviceTimes?.nearlyConstant ? work.fill(1) : work),
      }
    })
  }

  /** `multiple` copies of the log's arrivals, with its service times in random order. */
  private copies(replay: Replayed, multiple: number): ReplayInput {
    const { workload, seed, requests } = replay
    const arrivals = shiftedCopies(arrivalTimes(workload.gaps, 1), multiple, seed, this.plan.addedTraffic, requests)
    const gaps = interarrivalTimes({ times: arrivals })
    const work = (this.shuffledWork ??= new Random(seed, 94).shuffled(
      loggedInput(replay).service.subarray(0, requests && Math.max(requests, workload.gaps.length)),
    ))
    const service = vectorOf(copyPlays * gaps.length, (k) => work[k % work.length])
    return { gaps: withMeanOne(gaps), service: withMeanOne(service) }
  }

  /** Each play of the traffic, with its arrivals on today's clock; null when the queue grows without end. */
  private play(setup: Setup): TimedSample[] | null {
    if (setup.room === null && this.load(setup) > maxStableUtilization * (1 + 1e-12)) return null
    const { gaps, service } = this.input(setup)
    const { rate, meanService, balancer = 'round-robin' } = this.plan
    const { nodes = 1 } = setup
    const server: Server = { ...poolServer(setup.servers, setup.room), ...(nodes > 1 && { nodes, balancer }) }
    const arrivals = arrivalTimes(gaps, 1 / (rate * setup.traffic))
    const today = times(arrivals, setup.traffic)
    const end = Math.min(
      service.length,
      this.problem.replay?.requests ?? (this.plan.nodes ? balancedRequests : Infinity),
    )
    const plays: TimedSample[] = []
    for (let from = 0; from < end; from += gaps.length) {
      const work = times(service.subarray(from, from + gaps.length), meanService / setup.speed)
      plays.push({ ...simulate(server, { arrivals, work }), arrivals: today })
    }
    return plays
  }
}

function measuresOf(plays: TimedSample[]): Measures {
  const all = new Float64Array(plays.length * plays[0].latencies.length)
  let count = 0
  for (const { latencies } of plays)
    for (let k = 0; k < latencies.length; k++) if (latencies[k] !== rejected) all[count++] = latencies[k]
  const answered = all.subarray(0, count)
  const select = quantileSelector(answered)
  return {
    meanResponse: mean(answered),
    loss: 1 - count / all.length,
    of: (statistic) => (typeof statistic === 'number' ? select(statistic) : statisticOf(plays, statistic)),
  }
}
