/** Kriege and Buchholz's experiment (section 4.2): plain EM from one start, on bins and on the whole trace. */
import type { FittedProcess } from '@shared/distributions'
import type { OrderedFamily } from '@shared/model-spec'
import type { OnProgress } from '@shared/progress'
import type { AggregationRun } from '@shared/studies/fit/comparison-schema'
import { fitOptionsSchema, type AggregationSettings } from '@shared/studies/fit/schema'
import type { Workload } from '@shared/workload'
import { aggregate } from '../../fitting/aggregation'
import { FitBreakdown } from '../../fitting/em'
import { atRate, orderedFitters } from '../../fitting/fit'
import { exactLogLikelihood } from '../../fitting/likelihood'
import { emFrom } from '../../fitting/unbinned'
import { geometricGrid, times } from '../../linalg/vector'
import { fromMap, fromPh, toMap, toPh } from '../../models/convert'
import { exponential } from '../../models/ph'
import { Random } from '../../simulation/random'

interface ModelOnWorkload {
  workload: Workload
  spec: { family: OrderedFamily; order: number }
}

/** The family's first start, after one step on the default bins. Its times are in mean interarrival times. */
export function commonStart({ workload, spec, seed }: ModelOnWorkload & { seed: number }): FittedProcess {
  const options = fitOptionsSchema.parse({ seed, starts: 1, iterations: 1 })
  const trace = aggregate(times(workload.gaps, workload.info.rate), options.aggregation)
  const { model } = orderedFitters[spec.family](
    { workload, options, random: new Random(seed, 31), trace: () => trace, service: () => exponential(1), report() {} },
    spec.order,
  )
  return 'alpha' in model ? fromPh(model) : fromMap(model)
}

/** The max number of steps after which the model is scored. Scoring costs more than a step on bins. */
const maxScores = 10

/**
 * Takes `iterations` steps without acceleration, so that each run's k-th step can be compared. The clock counts the
 * binning and the steps, and stands still while a model is scored on the original interarrival times.
 */
export function timedEm(
  input: ModelOnWorkload & { start: FittedProcess; aggregation: AggregationSettings; iterations: number },
  report: OnProgress,
): { run: Omit<AggregationRun, 'queues'>; seconds: number[] } {
  const { workload, spec, start, aggregation, iterations } = input
  const { gaps, info } = workload
  const { method } = aggregation
  const steps = [...new Set(geometricGrid(1, iterations, maxScores).map(Math.round))]
  const logLikelihoods: (number | null)[] = []
  const seconds: number[] = []
  let model = start
  let began = performance.now()
  const em = emFrom(spec.family, start.kind === 'map' ? toMap(start) : toPh(start), times(gaps, info.rate), aggregation)
  let { parameters } = em
  for (let k = 1; k <= iterations; k++) {
    const on = method === 'none' ? 'the whole trace' : `${method} bins`
    report({ stage: `EM on ${on}`, fraction: (k - 1) / iterations })
    const step = em.problem.step(parameters)
    parameters = step.next
    if (!parameters.every(Number.isFinite)) throw new FitBreakdown()
    if (!steps.includes(k)) continue
    seconds.push((seconds.at(-1) ?? 0) + (performance.now() - began) / 1000)
    model = atRate({ model: step.model() }, spec, info.rate)
    const score = exactLogLikelihood(toMap(model), gaps)
    logLikelihoods.push(Number.isFinite(score) ? score : null)
    began = performance.now()
  }
  return { run: { method, bins: em.bins, steps, logLikelihoods, model }, seconds }
}
