/** Runs EM on logarithmic bins, on uniform ones and on the whole trace, and shows each run as it finishes. */
import { formatModelSpec, parseModelSpec } from '@shared/model-spec'
import { progressWithin } from '@shared/progress'
import { Cancelled, Refusal, sentenceFor } from '@shared/refusal'
import type { Settings } from '@shared/studies'
import type { AggregationComparison, AggregationMethod, AggregationRun } from '@shared/studies/fit/comparison-schema'
import { aggregationMethods } from '@shared/studies/fit/schema'
import type { Draft } from '../draft'
import type { Study } from '../study'
import type { StudyContext } from '../study-context'
import { modelledInfo } from './fit'

/** Each run's part of the progress bar. */
const progressRanges: Record<AggregationMethod, [from: number, to: number]> = {
  logarithmic: [0.05, 0.17],
  uniform: [0.17, 0.29],
  none: [0.29, 1],
}

async function run(
  context: StudyContext,
  settings: Settings<'aggregation-comparison'>,
): Promise<Draft<'aggregation-comparison'>> {
  const { bins, iterations, queueLimit, loads, seed } = settings
  const spec = parseModelSpec(settings.spec)
  if (!('order' in spec))
    throw new Refusal(
      `${formatModelSpec(spec)} is not fitted on bins; choose a model that is, such as MAP(6) or PH(4).`,
    )
  const handle = await context.workload(settings.workload)
  const { ref: workload } = handle
  if (handle.info.countInterval !== null)
    throw new Refusal(
      'This trace has only counts, so it has no interarrival times to aggregate; use a log of single requests.',
    )

  context.report({ stage: 'Choosing a start', fraction: 0 })
  const [start, { gaps, queues: replay }] = await Promise.all([
    context.memoizedTask('commonStart', { workload, spec, seed }),
    context.task('replayLimited', { workload, queueLimit, loads, seed }),
  ])
  const finished: { run: AggregationRun; seconds: number[] }[] = []
  const failures: AggregationComparison['failures'] = []
  function draft(): Draft<'aggregation-comparison'> {
    const runs = finished.map(({ run }) => run)
    const whole = finished.find(({ run }) => run.method === 'none')?.seconds.at(-1)
    const timing = finished.map(({ seconds }) => ({
      seconds,
      speedUp: whole === undefined ? null : whole / seconds[seconds.length - 1],
    }))
    const pending = aggregationMethods.slice(runs.length + failures.length)
    const about = { workload: modelledInfo(handle), spec: formatModelSpec(spec), gaps, queueLimit, loads }
    return {
      name: 'Bins against the whole trace',
      result: { ...about, replay, runs, failures: [...failures], pending, timing },
    }
  }

  for (const method of aggregationMethods) {
    try {
      // Memoized, so that another queue, or a second try after cancelling, repeats no run that has finished.
      const { run, seconds } = await context.memoizedTask(
        'timedEm',
        { workload, spec, start, iterations, aggregation: { method, bins: method === 'none' ? 0 : bins } },
        progressWithin(context.report, ...progressRanges[method]),
      )
      const queues = await context.task('solveLimited', { arrival: run.model, queueLimit, loads })
      finished.push({ run: { ...run, queues }, seconds })
      context.showPartial('aggregation-comparison', settings, draft())
    } catch (error) {
      if (error instanceof Cancelled) throw error
      failures.push({ method, reason: sentenceFor(error) })
    }
  }
  if (finished.length === 0) throw new Refusal(failures[0].reason)
  return draft()
}

export const aggregationComparisonStudy: Study<'aggregation-comparison'> = {
  title: 'Compare bins with the whole trace',
  transient: true,
  run,
}
