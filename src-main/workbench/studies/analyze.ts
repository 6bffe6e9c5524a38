/**
 * Learns the server where the log has durations. Then fits traffic models, and checks each against replay over a range
 * of utilisations: on that server, or else at one worker.
 */
import { reportLoads } from '@shared/accuracy'
import type { Process } from '@shared/distributions'
import { defaultSpecs, formatModelSpec, parseModelSpec, type ModelSpec } from '@shared/model-spec'
import { Cancelled, Refusal, sentenceFor } from '@shared/refusal'
import type { Settings } from '@shared/studies'
import { cancelledAnalysis } from '@shared/studies/analyze/cancelled'
import { isSolvable, type Analysis } from '@shared/studies/analyze/schema'
import type { Fit } from '@shared/studies/fit/schema'
import { dot, sum } from '../../engine/linalg/vector'
import type { ResponsePoint } from '../../engine/queues/model-curves'
import { compareWithReplay, type CandidateModel } from '../../engine/studies/analyze/compare'
import { inLanes } from '../../jobs/in-lanes'
import type { Draft } from '../draft'
import { serverWorkload, unusedServerWarning } from '../server-workload'
import type { Study } from '../study'
import type { StudyContext } from '../study-context'
import { nearSaturation } from './analyze-near-saturation'
import { modelCurve } from './analyze-curve'
import { queueTails } from './analyze-queue-tails'
import { modelledInfo } from './fit'
import { serverDraft } from './server'

/** Roughly how long each family takes. It weights the progress bar and decides which fit starts first. */
function effortOf({ family }: ModelSpec): number {
  if (family === 'Calibrated') return 8
  return family === 'MAP' || family === 'MMPP' || family === 'ErHMM' ? 4 : family === 'control' ? 2 : 0.5
}

/** Gives repeated names a number, so that `recommended` names one model. */
function distinct(names: string[]): string[] {
  return names.map((name, i) => {
    const earlier = names.slice(0, i).filter((other) => other === name).length
    return earlier > 0 ? `${name} #${earlier + 1}` : name
  })
}

async function run(context: StudyContext, settings: Settings<'comparison'>): Promise<Draft<'comparison'>> {
  const { options } = settings
  const asked = settings.specs?.map(parseModelSpec)
  if (asked?.length === 0 && settings.modelIds.length === 0)
    throw new Refusal('There is nothing to compare; choose at least one model.')
  const handle = await serverWorkload(context, settings.workload, { steady: true })
  const { ref: workload } = handle
  const info = modelledInfo(handle)
  const learned = info.server
  const { seed } = options
  const traceInputs = context.inputsSoFar()
  const saved = await Promise.all(settings.modelIds.map((id) => context.item(id, 'model')))
  const specs = asked ?? defaultSpecs(info.countInterval !== null)
  const names = distinct([...specs.map(formatModelSpec), ...saved.map(({ name }) => name)])

  context.report({ stage: 'Replaying the trace', fraction: 0.02 })
  const [server, sweep, service, pointers] = await Promise.all([
    learned && serverDraft(context, settings.workload),
    learned
      ? context.task('serverSweep', { workload, learned, loads: reportLoads, seed })
      : context.task('replaySweep', { workload, loads: reportLoads, seed }),
    context.task('fitService', workload),
    context.task('adviseOn', workload),
  ])
  const advice = [...unusedServerWarning(settings.workload, info), ...pointers]
  const onServer = server && learned && { server: server.result, simulated: !isSolvable(learned) }
  const curveOf = (arrival: Process): Promise<ResponsePoint[]> =>
    modelCurve(context, { workload, learned, arrival, service: service.law, seed }, sweep)

  const entrants: (CandidateModel | undefined)[] = names.map(() => undefined)
  const failures: Analysis['failures'] = []
  const draft = (): Draft<'comparison'> => {
    const pending = names.filter((name, i) => !entrants[i] && !failures.some((failure) => failure.name === name))
    const ordered = failures.toSorted((a, b) => names.indexOf(a.name) - names.indexOf(b.name))
    const found = compareWithReplay(
      info,
      sweep,
      entrants.filter((entrant) => entrant !== undefined),
      server?.result.curve,
    )
    return {
      name: `Analysis of ${info.traceName}`,
      result: { ...found, ...onServer, workload: info, service, failures: ordered, pending, queueTails: null, advice },
    }
  }

  if (server) {
    context.showPartial('comparison', settings, draft())
    await context.save('server', { workload: settings.workload }, server, traceInputs)
  }

  /** Gets a model, solves it and adds it to the comparison. A failure is recorded, and the other models go on. */
  async function addModel(
    index: number,
    obtain: () => Promise<Fit>,
    keep: (fit: Fit) => Promise<number>,
  ): Promise<void> {
    let solved: Omit<CandidateModel, 'itemId'>
    try {
      const fit = await obtain()
      solved = { name: names[index], fit, points: await curveOf(fit.model) }
    } catch (error) {
      if (error instanceof Cancelled) throw error
      failures.push({ name: names[index], reason: sentenceFor(error) })
      return context.showPartial('comparison', settings, draft())
    }
    entrants[index] = { ...solved, itemId: await keep(solved.fit) }
    context.showPartial('comparison', settings, draft())
  }

  const efforts = specs.map(effortOf)
  const fractions = specs.map(() => 0)
  function advance(index: number, stage: string, fraction: number): void {
    fractions[index] = fraction
    const done = dot(efforts, fractions) / sum(efforts)
    context.report({ stage, fraction: 0.1 + 0.8 * done })
  }
  const fitting = (spec: ModelSpec, index: number) => async (): Promise<void> => {
    advance(index, `Fitting ${names[index]}`, 0)
    await addModel(
      index,
      () =>
        context.task('fitArrivals', { workload, spec, options, service }, ({ stage, fraction }) =>
          advance(index, stage, fraction),
        ),
      async (fit) =>
        (
          await context.save(
            'model',
            { workload: settings.workload, spec: fit.spec, options },
            { name: fit.spec, result: { ...fit, service, workload: info } },
            traceInputs,
          )
        ).id,
    )
    fractions[index] = 1
  }
  // Quick fits go first, for early curves; then the longest, so that all processes finish together. With a second
  // process the very longest does not wait for the quick ones.
  const longest = context.processes > 1 ? efforts.indexOf(Math.max(...efforts)) : -1
  const rank = (index: number): number => (index === longest ? -200 : efforts[index] < 1 ? -100 : -efforts[index])
  const order = specs.map((_, index) => index).sort((a, b) => rank(a) - rank(b))
  const comparing = saved.map(
    ({ id, result }, k) =>
      () =>
        addModel(
          specs.length + k,
          async () => ({
            ...result,
            logLikelihood: await context.task('likelihoodAtTraceRate', { workload, arrival: result.model }),
          }),
          async () => id,
        ),
  )
  // Only as many fits as processes are started, so that the solves of a finished fit do not queue behind all the others.
  await inLanes([...comparing, ...order.map((index) => fitting(specs[index], index))], context.processes)

  const { name, result } = draft()
  if (result.models.length === 0) throw new Refusal(result.failures[0].reason)
  context.report({ stage: 'Comparing queue lengths', fraction: 0.92 })
  const models = entrants.flatMap((entrant) => (entrant ? [{ name: entrant.name, arrival: entrant.fit.model }] : []))
  const load =
    settings.tailLoad ?? Math.min(result.practicalUpTo, result.loads.find((at) => at >= (result.takeOffLoad ?? 1)) ?? 1)
  const [tails, beyond] = await Promise.all([
    queueTails(context, { workload, service, models, load, seed }),
    nearSaturation(context, info, { workload, service, models, seed }),
  ])
  return { name, result: { ...result, queueTails: tails, nearSaturation: beyond } }
}

export const analyzeStudy: Study<'comparison'> = { title: 'Analyse', run, whenCancelled: cancelledAnalysis }
