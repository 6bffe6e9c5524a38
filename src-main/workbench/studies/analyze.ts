/** The main job: fit models to a workload, solve each over the loads, and hold it against replay. */
import { reportLoads } from '@shared/accuracy'
import { defaultSpecs, formatModelSpec, parseModelSpec, type ModelSpec } from '@shared/model-spec'
import { Cancelled, Refusal, sentenceFor } from '@shared/refusal'
import type { Settings } from '@shared/studies'
import type { Analysis } from '@shared/studies/analyze/schema'
import type { Fit } from '@shared/studies/fit/schema'
import type { Workload } from '@shared/workload'
import { dot, sum } from '../../engine/linalg/vector'
import { compareWithReplay, type CandidateModel } from '../../engine/studies/analyze/compare'
import type { Draft, Study, StudyContext } from '../study-context'
import { queueTails } from './analyze-queue-tails'

/** Roughly how long each family takes. It weighs the progress bar and orders the work. */
function effortOf({ family }: ModelSpec): number {
  if (family === 'Calibrated') return 10
  return family === 'control' || family === 'MAP' || family === 'MMPP' || family === 'ErHMM' ? 4 : 0.5
}

/** Gives repeated names a number, so that `recommended` names one model. */
function distinct(names: string[]): string[] {
  return names.map((name, i) => {
    const earlier = names.slice(0, i).filter((other) => other === name).length
    return earlier > 0 ? `${name} #${earlier + 1}` : name
  })
}

/** Runs the jobs in order, at most `width` at once, so that the solves of a finished fit need not queue behind every other fit. */
async function inLanes(jobs: (() => Promise<void>)[], width: number): Promise<void> {
  const waiting = [...jobs]
  const lane = async (): Promise<void> => {
    for (let job = waiting.shift(); job; job = waiting.shift()) await job()
  }
  await Promise.all(Array.from({ length: width }, lane))
}

async function run(context: StudyContext, settings: Settings<'comparison'>): Promise<Draft<'comparison'>> {
  const { options } = settings
  const asked = settings.specs?.map(parseModelSpec)
  if (asked?.length === 0 && settings.modelIds.length === 0)
    throw new Refusal('There is nothing to compare; choose at least one model.')
  const workload = await context.workload(settings.workload)
  context.forgetTrace()
  const traceInputs = context.inputsSoFar()
  const saved = settings.modelIds.map((id) => context.item(id, 'model'))
  const specs = asked ?? defaultSpecs(workload.info.countInterval !== null)
  const names = distinct([...specs.map(formatModelSpec), ...saved.map(({ name }) => name)])

  context.report({ stage: 'Replaying the trace', fraction: 0.02 })
  // A task gets a copy of its input, so each is sent only the columns that it reads.
  const withoutGaps = { ...workload, gaps: new Float64Array() }
  const inputFor = ({ family }: ModelSpec): Workload =>
    family === 'Calibrated' || family === 'control' ? workload : { ...workload, service: new Float64Array() }
  const [sweep, service, advice] = await Promise.all([
    context.task('replaySweep', { workload, loads: reportLoads, seed: options.seed }),
    context.task('fitService', withoutGaps),
    context.task('adviseOn', withoutGaps),
  ])

  const entrants: (CandidateModel | undefined)[] = names.map(() => undefined)
  const failures: Analysis['failures'] = []
  const draft = (): Draft<'comparison'> => {
    const pending = names.filter((name, i) => !entrants[i] && !failures.some((failure) => failure.name === name))
    const ordered = failures.toSorted((a, b) => names.indexOf(a.name) - names.indexOf(b.name))
    const found = compareWithReplay(
      workload.info,
      sweep,
      entrants.filter((entrant) => entrant !== undefined),
    )
    return {
      name: `Analysis of ${workload.info.traceName}`,
      result: { ...found, workload: workload.info, service, failures: ordered, pending, queueTails: null, advice },
    }
  }

  /** One failed fit does not end the rest. */
  async function enter(index: number, obtain: () => Promise<Fit>, keep: (fit: Fit) => number): Promise<void> {
    let solved: Omit<CandidateModel, 'itemId'>
    try {
      const fit = await obtain()
      const points = await Promise.all(
        reportLoads.map((load) => context.task('responseAtLoad', { arrival: fit.model, service: service.law, load })),
      )
      solved = { name: names[index], fit, points }
    } catch (error) {
      if (error instanceof Cancelled) throw error
      return void failures.push({ name: names[index], reason: sentenceFor(error) })
    }
    entrants[index] = { ...solved, itemId: keep(solved.fit) }
    context.showPartial('comparison', settings, draft())
  }

  const efforts = specs.map(effortOf)
  const fractions = specs.map(() => 0)
  function advance(index: number, stage: string, fraction: number): void {
    fractions[index] = fraction
    const done = dot(efforts, fractions) / sum(efforts)
    context.report({ stage, fraction: 0.05 + 0.9 * done })
  }
  const fitting = (spec: ModelSpec, index: number) => async (): Promise<void> => {
    advance(index, `Fitting ${names[index]}`, 0)
    await enter(
      index,
      () =>
        context.task('fitArrivals', { workload: inputFor(spec), spec, options, service }, ({ stage, fraction }) =>
          advance(index, stage, fraction),
        ),
      (fit) =>
        context.save(
          'model',
          { workload: settings.workload, spec: fit.spec, options },
          { name: fit.spec, result: { ...fit, service, workload: workload.info } },
          traceInputs,
        ).id,
    )
    fractions[index] = 1
  }
  // Quick fits go first, for early curves; then the longest, so that all processes finish together.
  const rank = (index: number): number => (efforts[index] < 1 ? -Infinity : -efforts[index])
  const order = specs.map((_, index) => index).sort((a, b) => rank(a) - rank(b) || 0)
  const comparing = saved.map(
    ({ id, result }, k) =>
      () =>
        enter(
          specs.length + k,
          async () => result,
          () => id,
        ),
  )
  await inLanes([...comparing, ...order.map((index) => fitting(specs[index], index))], context.processes)

  const { name, result } = draft()
  if (result.models.length === 0) throw new Refusal(result.failures[0].reason)
  context.report({ stage: 'Comparing queue lengths', fraction: 0.96 })
  const models = entrants.flatMap((entrant) => (entrant ? [{ name: entrant.name, arrival: entrant.fit.model }] : []))
  const load =
    settings.tailLoad ?? Math.min(result.practicalUpTo, result.loads.find((at) => at >= (result.takeOffLoad ?? 1)) ?? 1)
  return {
    name,
    result: {
      ...result,
      queueTails: await queueTails(context, { workload, service, models, load, seed: options.seed }),
    },
  }
}

export const analyzeStudy: Study<'comparison'> = { title: 'Analyse', run }
