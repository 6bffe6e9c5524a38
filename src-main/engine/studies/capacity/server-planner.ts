/** Plans on a learned server, by playing the log or a traffic model through it. */
import { clamp } from '@shared/clamp'
import type { Compliance } from '@shared/compliance'
import type { Prediction, Ranged, ServerChange } from '@shared/learned-server'
import type { FullScenarioInput } from '@shared/scenario/classes'
import { eventShareOf, isRare, levelOf, loadOf, type Plan, type Setup } from '@shared/studies/capacity/schema'
import type { LatencyCurve } from '@shared/studies/server/latency-chart'
import type { Metric, Target, TimeMetric } from '@shared/target'
import { formatCount } from '@shared/units'
import { times } from '../../linalg/vector'
import { toMap } from '../../models/convert'
import type { TimeDistribution } from '../../queues/time-distribution'
import { Predictor, type Statistic } from '../../server/predict'
import { Random } from '../../simulation/random'
import { drawn, mapSampler } from '../../simulation/sampling'
import { latencyCurve } from '../server/curve'
import { serverLogOf } from '../server/learn'
import { copiesNote, shiftedCopies } from './copies'
import { withAddedTraffic } from './growth'
import { ModelPlanner } from './model-planner'
import { Planner, type Measures, type Side } from './planner'
import { classNamesOf, type CapacityProblem, type OnServer } from './problem'
import { distributionThrough, nodeSetup, Recent, simulationTolerance, tailLevels } from './simulated'
import { arrivalTimes } from '../../simulation/requests'

/** A model is simulated until this many requests lie beyond the target's percentile, within the two bounds below. */
const wantedEvents = 100
const minDrawn = 40_000
const maxDrawn = 400_000
/** At this utilisation no request waits. */
const idleUtilization = 1e-5

const rareLossNote =
  'The rejection rate is too rare to simulate, so it is solved for the traffic model and a first-come queue at the limit of each node, with requests spread over the nodes at random.'

/** What a setup changes of the learned server. Workers that are only supposed for an unknown limit count too. */
export const changeOf = ({ server, balancer, endpoint }: Plan, setup: Setup): Omit<ServerChange, 'traffic'> => ({
  size: setup.servers,
  nodes: setup.nodes === server?.nodes ? undefined : setup.nodes,
  balancer,
  speed: setup.speed,
  endpointSpeed: endpoint,
  queueLimit: setup.room,
})

export class ServerPlanner extends Planner {
  readonly tolerance = simulationTolerance
  override readonly hasRange = true
  private readonly model: ModelPlanner
  private readonly predictions = new Recent<Prediction>(200)

  /** `predictors` outlives the planner. With `asLogged`, an unknown limit is left unknown whatever the setup says. */
  constructor(
    private readonly problem: CapacityProblem,
    private readonly server: OnServer,
    private readonly predictors: Recent<Predictor>,
    private readonly asLogged = false,
  ) {
    super(problem.plan, classNamesOf(server))
    this.model = new ModelPlanner(problem)
  }

  measures(setup: Setup, side: Side = 'estimate'): Measures | null {
    const { meanResponse, quantiles, rejectedShare } = this.predict(setup, side !== 'estimate', this.statistics)
    const pick = ({ estimate, range }: Ranged): number =>
      ({ estimate, low: range[0], high: range[1] })[side] ?? Infinity
    if (pick(meanResponse) === Infinity) return null
    return {
      meanResponse: pick(meanResponse),
      loss: this.solvesLoss(setup) ? this.solvedLoss(setup) : pick(rejectedShare),
      of: (statistic) => pick(quantiles[this.placeOf(statistic)]),
    }
  }

  latency(setup: Setup): TimeDistribution | null {
    const { saturated, quantiles } = this.predict(setup, false, tailLevels)
    return saturated ? null : distributionThrough(quantiles.map(({ estimate }) => estimate ?? 0))
  }

  noWaitValue(metric: Metric): number {
    const idle = this.setup({ traffic: this.trafficAt(idleUtilization), growth: 'faster', room: null })
    return this.measureOf(this.measures(idle), metric)
  }

  override compliance(setup: Setup, target: TimeMetric & Target): Compliance | null {
    const change = { ...this.change(setup), traffic: setup.growth === 'faster' ? setup.traffic : 1 }
    return this.predictorFor(setup, false).compliance(change, this.statisticFor(target), target.limit)
  }

  override load(setup: Setup): number {
    const { utilization } = this.predict({ ...setup, traffic: 1, growth: 'faster', room: null }, false, this.statistics)
    return utilization.estimate === null ? loadOf(this.plan, setup) : utilization.estimate * setup.traffic
  }

  scenario(setup: Setup): FullScenarioInput {
    return this.model.scenario(nodeSetup(setup))
  }

  approximations(setup: Setup): string[] {
    const isCopied = setup.growth === 'added' && setup.traffic > 1 && !this.server.modelled.includes('added')
    const isShort = this.isDrawn(setup) && this.targets.some((t) => t.metric === 'quantile' && isRare(t, maxDrawn))
    return [
      ...(isCopied ? [copiesNote] : []),
      ...(this.solvesLoss(setup) ? [rareLossNote] : []),
      ...(isShort
        ? [`${formatCount(maxDrawn)} simulated requests are too few for this percentile, so it is likely too low.`]
        : []),
    ]
  }

  /** For the same traffic running faster. */
  curve(): LatencyCurve {
    const setup = this.setup({ growth: 'faster' })
    const options = { level: levelOf(this.plan), change: this.change(setup), through: [setup.traffic] }
    return latencyCurve(this.predictorFor(setup, true), options)
  }

  private change(setup: Setup): Omit<ServerChange, 'traffic'> {
    return { ...changeOf(this.plan, setup), ...(this.asLogged && { size: undefined }) }
  }

  private isDrawn({ growth }: Setup): boolean {
    return this.server.modelled.includes(growth)
  }

  private solvesLoss(setup: Setup): boolean {
    const isTooRare = this.targets.some((target) => target.metric === 'loss' && isRare(target, minDrawn))
    return setup.room !== null && isTooRare && this.isDrawn(setup)
  }

  private solvedLoss(setup: Setup): number {
    const { nodes = 1, traffic, growth } = setup
    // The speed makes up for whatever else changes the utilisation, such as a faster endpoint or uneven nodes.
    const speed = (setup.speed * loadOf(this.plan, setup)) / this.load(setup)
    if (nodes === 1 || this.plan.balancer === 'shared')
      return this.model.measures({ ...setup, nodes: 1, servers: setup.servers * nodes, speed })?.loss ?? 1
    const pace = growth === 'faster' ? traffic : 1
    const thinned = {
      ...setup,
      nodes: 1,
      growth: 'added',
      traffic: traffic / pace / nodes,
      speed: speed / pace,
    } as const
    return this.model.measures(thinned)?.loss ?? 1
  }

  private predict(setup: Setup, withRange: boolean, levels: Statistic[]): Prediction {
    return this.predictions.get([setup, withRange, levels], () => {
      const traffic = setup.growth === 'faster' ? setup.traffic : 1
      return this.predictorFor(setup, withRange).predict({ ...this.change(setup), traffic }, levels)
    })
  }

  private predictorFor(setup: Setup, withRange: boolean): Predictor {
    const { learned, log, seed } = this.server
    const added = setup.growth === 'added' ? setup.traffic : 1
    const { arrival, plan } = this.problem
    const rarest = Math.min(1, ...this.targets.filter(({ metric }) => metric === 'quantile').map(eventShareOf))
    const count = clamp(Math.round(wantedEvents / rarest), minDrawn, maxDrawn)
    const model = this.isDrawn(setup) && [arrival, count, added === 1 || plan.addedTraffic]
    return this.predictors.get([model, added, added === 1 || plan.addedTraffic, withRange, seed], () => {
      let arrivals: Float64Array | undefined
      if (model) {
        const { arrivals: map } = withAddedTraffic(toMap(arrival), added, plan.addedTraffic)
        arrivals = arrivalTimes(drawn(mapSampler(map, new Random(seed, 91)), count), 1)
      } else if (log && added !== 1) arrivals = shiftedCopies(log.columns.times, added, seed, plan.addedTraffic)
      const paced = arrivals && atRate(arrivals, added * plan.rate)
      const server = withRange ? learned : { ...learned, alternatives: [learned.best] }
      return new Predictor(server, { log: log && serverLogOf(log), arrivals: paced }, seed)
    })
  }
}

/** Removes the sampling error from the mean rate of a sample. */
function atRate(arrivals: Float64Array, rate: number): Float64Array {
  const count = arrivals.length
  return times(arrivals, (count - 1) / (arrivals[count - 1] - arrivals[0]) / rate)
}
