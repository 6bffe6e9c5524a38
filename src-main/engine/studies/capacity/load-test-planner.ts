/** Plans a closed load test on a learned server. A setup's `traffic` is its users as a multiple of those tested. */
import { clamp } from '@shared/clamp'
import type { Alternative } from '@shared/learned-server'
import type { ClosedLoad } from '@shared/load-test'
import type { FullScenarioInput } from '@shared/scenario/classes'
import { loadOf, type SolvedSetup, type Setup } from '@shared/studies/capacity/schema'
import type { Metric } from '@shared/target'
import { vectorOf } from '../../linalg/vector'
import { LoadTestPredictor, maxUsers, type LoadTestPrediction } from '../../load-test/predict'
import type { TimeDistribution } from '../../queues/time-distribution'
import { changedServer, type Statistic } from '../../server/predict'
import { drawnTraffic, loggedTraffic, type Traffic } from '../../server/traffic'
import { serverLogOf } from '../server/learn'
import { ModelPlanner } from './model-planner'
import { Planner, type Measures, type Side } from './planner'
import { classNamesOf, type CapacityProblem, type OnServer } from './problem'
import { changeOf } from './server-planner'
import { distributionThrough, nodeSetup, Recent, simulationTolerance, tailLevels } from './simulated'

/** The number of requests measured in each simulation. */
const requests = 20_000
/** The standard errors by which the mean think time is moved for a range of about 95%. */
const reach = 1.96

/** A server and a mean think time that the test does not rule out. */
interface Variant {
  alternative: Alternative
  thinkTime: number
}

export class LoadTestPlanner extends Planner {
  readonly tolerance = simulationTolerance
  override readonly hasRange = true
  private readonly traffic: Traffic
  /** The best estimate comes first. */
  private readonly variants: Variant[]
  private readonly demands = new Recent<ReturnType<Traffic['demandsOf']>>(50)
  private readonly predictors = new Recent<LoadTestPredictor>(50)
  private readonly predictions = new Recent<LoadTestPrediction>(1000)

  /** With `asLogged`, an unknown limit is left unknown whatever the setup says. */
  constructor(
    private readonly problem: CapacityProblem,
    private readonly server: OnServer,
    readonly test: ClosedLoad,
    private readonly asLogged = false,
  ) {
    super(problem.plan, classNamesOf(server))
    const { learned, log, seed } = server
    const anyArrivals = vectorOf(requests, (k) => k)
    this.traffic = log ? loggedTraffic(serverLogOf(log)) : drawnTraffic(learned, anyArrivals, seed)
    const { thinkTime, thinkTimeError } = test
    const isSupposed = learned.bound !== null && !asLogged
    const others = learned.alternatives.slice(1).filter(({ utilization }) => !isSupposed || utilization === null)
    const moved = [-reach, reach].map((z) => Math.max(0, thinkTime + z * thinkTimeError))
    this.variants = [
      ...[thinkTime, ...moved].map((time) => ({ alternative: learned.best, thinkTime: time })),
      ...others.map((alternative) => ({ alternative, thinkTime })),
    ]
  }

  usersOf({ traffic }: Setup): number {
    return clamp(Math.round(traffic * this.test.users), 1, maxUsers)
  }

  withUsers(users: number): Setup {
    return this.setup({ traffic: clamp(Math.round(users), 1, maxUsers) / this.test.users })
  }

  /** Null when the limit is unknown. */
  kneeUsers(): number | null {
    return this.predictor(this.setup(), 0, this.statistics).kneeUsers
  }

  measures(setup: Setup, side: Side = 'estimate'): Measures | null {
    if (side === 'high' && this.isBlindAt(setup)) return null
    const all = side === 'estimate' ? [this.predict(setup)] : this.everyPrediction(setup)
    const pick = (figure: (each: LoadTestPrediction) => number): number =>
      (side === 'low' ? Math.min : Math.max)(...all.map(figure))
    return {
      meanResponse: pick(({ meanLatency }) => meanLatency),
      loss: pick(({ rejectedShare }) => rejectedShare),
      of: (statistic) => pick(({ quantiles }) => quantiles[this.placeOf(statistic)]),
    }
  }

  latency(setup: Setup): TimeDistribution {
    return distributionThrough(this.predictor(setup, 0, tailLevels).at(this.usersOf(setup)).quantiles)
  }

  noWaitValue(metric: Metric): number {
    return this.measureOf(this.measures(this.withUsers(1)), metric)
  }

  /** The utilisation is not in proportion to the users, who send less as the server slows. */
  override load(setup: Setup): number {
    const { utilization, throughput } = this.predict(setup)
    return utilization ?? loadOf(this.plan, { ...setup, traffic: throughput / this.plan.rate })
  }

  override outcome(setup: Setup): SolvedSetup {
    const { throughput, rejectedShare } = this.predict(setup)
    return { ...super.outcome(setup), users: this.usersOf(setup), throughput, rate: throughput / (1 - rejectedShare) }
  }

  override rangedOutcome(setup: Setup): SolvedSetup {
    const outcome = super.rangedOutcome(setup)
    const all = this.everyPrediction(setup).map(({ throughput }) => throughput)
    const low = Math.min(...all, this.isBlindAt(setup) ? this.plan.rate : Infinity)
    return { ...outcome, range: outcome.range && { ...outcome.range, throughput: [low, Math.max(...all)] } }
  }

  /** Poisson arrivals at the rate at which the setup's users send. */
  openOutcome(setup: Setup): Pick<SolvedSetup, 'rate' | 'meanResponse' | 'quantile'> {
    const { rate } = this.outcome(setup)
    const open = this.predictor(setup, 0, this.statistics).open(rate)
    return { rate, meanResponse: open?.meanLatency ?? null, quantile: open?.quantiles[0] ?? null }
  }

  scenario(setup: Setup): FullScenarioInput {
    const traffic = this.outcome(setup).rate / this.plan.rate
    return new ModelPlanner(this.problem).scenario(nodeSetup({ ...setup, growth: 'faster', traffic }))
  }

  approximations(): string[] {
    return []
  }

  /** Whether the test rules out no limit, and the setup asks more of the server than the test did. */
  private isBlindAt(setup: Setup): boolean {
    return this.asLogged && this.server.learned.bound?.minMaxRate === null && setup.traffic > 1
  }

  private everyPrediction(setup: Setup): LoadTestPrediction[] {
    return this.variants.map((_, variant) => this.predict(setup, variant))
  }

  private predict(setup: Setup, variant = 0): LoadTestPrediction {
    return this.predictions.get([setup, variant], () =>
      this.predictor(setup, variant, this.statistics).at(this.usersOf(setup)),
    )
  }

  private predictor(setup: Setup, variant: number, levels: Statistic[]): LoadTestPredictor {
    const change = { ...changeOf(this.plan, setup), ...(this.asLogged && { size: undefined }) }
    return this.predictors.get([change, variant, levels], () => {
      const { alternative, thinkTime } = this.variants[variant]
      const { work, outside } = this.demands.get(alternative, () => this.traffic.demandsOf(alternative))
      const { endpoint } = this.plan
      const speedOf = (k: number): number => (this.traffic.endpoints[k] === endpoint?.endpoint ? endpoint.speed : 1)
      const model = {
        server: changedServer(this.server.learned, change, alternative),
        work: work.map((time, k) => time / setup.speed / speedOf(k)),
        outside: outside.map((time, k) => time / speedOf(k)),
        labels: this.traffic,
        thinkTime,
        thinkScv: this.test.thinkScv ?? undefined,
      }
      return new LoadTestPredictor(model, { levels, requests, seed: this.server.seed })
    })
  }
}
