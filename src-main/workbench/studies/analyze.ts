/**
 * Learns the server where the log has durations. Then fits traffic models, and checks each against replay over a range
 * of utilisations: on that server, or else on first-come workers.
 */
import { reportLoads, saturationLoads } from '@shared/accuracy'
import { serverToPlay } from '@shared/learned-server'
import { defaultSpecs, formatModelSpec, parseModelSpec, type ModelSpec } from '@shared/model-spec'
import { Cancelled, Refusal, sentenceFor } from '@shared/refusal'
import { learnsServer } from '@shared/selection'
import { firstComeWorkers } from '@shared/server'
import type { Settings } from '@shared/studies'
import { cancelledAnalysis } from '@shared/studies/analyze/cancelled'
import { isSimulated, type Analysis, type QueueTails } from '@shared/studies/analyze/schema'
import type { Fit } from '@shared/studies/fit/schema'
import type { ResponsePoint } from '../../engine/queues/model-curves'
import { compareWithReplay, type CandidateModel } from '../../engine/studies/analyze/compare'
import { inLanes } from '../../jobs/in-lanes'
import type { Draft } from '../draft'
import { savedFit } from '../saved-fit'
import { givenWorkers, serverWorkload, unusedLimitKindWarning } from '../server-workload'
import type { Study } from '../study'
import type { StudyContext } from '../study-context'
import { curveNearSaturation, modelCurve, nearSaturation, orNull } from './analyze-curve'
import { effortOf, efforts, progressInParts, type Part } from './analyze-progress'
import { modelledInfo, optionsFor } from './fit'
import { serverDraft } from './server'

/** A model that has been checked. */
interface Entrant extends CandidateModel {
  beyond: ResponsePoint[] | null
  tail: QueueTails['models'][number] | null
}

/** A fit, and how to get the number of its item once it has been checked. */
interface Obtained {
  fit: Fit
  keep(): Promise<number>
}

/** Gives repeated names a number, so that `recommended` names one model. */
function distinct(names: string[]): string[] {
  return names.map((name, i) => {
    const earlier = names.slice(0, i).filter((other) => other === name).length
    return earlier > 0 ? `${name} #${earlier + 1}` : name
  })
}

/**
 * The longest fits start first, so that all processes finish together. One quick fit goes before them, or with a second
 * process beside the longest, for an early curve.
 */
function startingOrder(specs: ModelSpec[], processes: number): number[] {
  const order = specs.map((_, index) => index).sort((a, b) => effortOf(specs[b]) - effortOf(specs[a]))
  order.splice(processes > 1 ? 1 : 0, 0, ...order.splice(-1))
  return order
}

/** The utilisation of the queue-length tails: the first at or past the knee, within the practical range. */
const tailLoadOf = ({ loads, takeOffLoad, practicalUpTo }: Analysis): number =>
  Math.min(practicalUpTo, loads.find((load) => load >= (takeOffLoad ?? 1)) ?? 1)

async function run(context: StudyContext, settings: Settings<'comparison'>): Promise<Draft<'comparison'>> {
  const { workload: selection, modelIds } = settings
  const asked = settings.specs?.map(parseModelSpec)
  if (asked?.length === 0 && modelIds.length === 0)
    throw new Refusal('There is nothing to compare; choose at least one model.')
  context.warmUp(2)
  const { summary } = await context.trace(selection.traceId)
  const specs = asked ?? defaultSpecs(summary.countInterval !== null)
  const partOf = progressInParts(context.report)
  const learns = Number(learnsServer(summary, selection))
  const [learning, outlook] = [efforts.learning, efforts.outlook].map((effort) => partOf(learns * effort))
  const [replaying, servicing] = [efforts.replay, efforts.service].map(partOf)
  const fitting = specs.map(effortOf).map(partOf)
  const checking = [...specs, ...modelIds].map(() => partOf(efforts.curve))

  // The server's own answer is of the whole log, and the models are fitted to its steady period.
  const [whole, handle] = await learning.during(learns ? 'Learning the server' : 'Reading the trace', async () => [
    await serverWorkload(context, selection, { learning: learning.report }),
    await serverWorkload(context, selection, { steady: true }),
  ])
  const { ref: workload } = handle
  const info = modelledInfo(handle)
  const learned = info.server
  const workers = givenWorkers(selection, settings.options, info)
  const on = { workload, learned, workers, seed: settings.options.seed }
  const traceInputs = context.inputsSoFar()
  const saved = await Promise.all(modelIds.map((id) => context.item(id, 'model')))
  const names = distinct([...specs.map(formatModelSpec), ...saved.map(({ name }) => name)])
  const entrants: (Entrant | undefined)[] = names.map(() => undefined)
  const failures: Analysis['failures'] = []

  const predicted = outlook.during('Predicting latency', async () => learned && serverDraft(context, selection, whole))
  const service = servicing.during('Fitting the service times', () => context.memoizedTask('fitService', workload))
  const replayed = replaying.during('Replaying the trace', () =>
    Promise.all([
      context.task('replayCurve', { ...on, loads: [...reportLoads, ...saturationLoads] }),
      context.task('adviseOn', workload),
    ]),
  )

  /** Shows the answer that needs no traffic model, and gives what the models are checked against. */
  async function firstAnswer(): Promise<{ draft(): Draft<'comparison'>; tails: Omit<QueueTails, 'models'> }> {
    const [server, serviceFit, [sweep, pointers]] = await Promise.all([predicted, service, replayed])
    const advice = [...unusedLimitKindWarning(selection, info), ...pointers]
    const where = server ? { server: server.result } : workers > 1 && { workers }
    const setting = { ...(where && { ...where, simulated: isSimulated(on) }), workload: info, service: serviceFit }
    const draft = (): Draft<'comparison'> => {
      const pending = names.filter((name, i) => !entrants[i] && !failures.some((failure) => failure.name === name))
      const ordered = failures.toSorted((a, b) => names.indexOf(a.name) - names.indexOf(b.name))
      const checked = entrants.filter((entrant) => entrant !== undefined)
      const curve = server?.result.curve
      const found = compareWithReplay(info, sweep, checked, { curve, workers })
      return {
        name: `Analysis of ${info.traceName}`,
        result: { ...found, ...setting, failures: ordered, pending, queueTails: null, advice },
      }
    }
    context.showPartial('comparison', settings, draft())
    if (server) await context.save('server', { workload: selection }, server, traceInputs)
    const load = settings.tailLoad ?? tailLoadOf(draft().result)
    const { lengths, tail } = await context.task('replayedTail', { ...on, load })
    return { draft, tails: { load, lengths, replay: tail } }
  }
  const answered = firstAnswer()

  /** Gets a model, checks it and adds it to the comparison. A failure is recorded, and the other models go on. */
  async function addModel(index: number, obtain: () => Promise<Obtained>): Promise<void> {
    const name = names[index]
    const check = async ({
      spec,
      model,
      marked,
      equivalent,
    }: Fit): Promise<Pick<Entrant, 'points' | 'beyond' | 'tail'>> => {
      const { load, lengths } = (await answered).tails
      const request = { ...on, fit: { spec, model, marked, equivalent }, service: (await service).law }
      const [points, tail, beyond] = await Promise.all([
        modelCurve(context, request, Math.min(context.processes, 4)),
        orNull(context.task('modelTail', { ...request, load, lengths })),
        curveNearSaturation(context, request),
      ])
      return { points, beyond, tail: tail && { name, ...tail } }
    }
    const outcome = await obtain()
      .then(async (got) => ({ ...got, ...(await checking[index].during(`Checking ${name}`, () => check(got.fit))) }))
      .catch((error: unknown) => {
        if (error instanceof Cancelled) throw error
        failures.push({ name, reason: sentenceFor(error) })
      })
    if (outcome) entrants[index] = { ...outcome, name, itemId: await outcome.keep() }
    context.showPartial('comparison', settings, (await answered).draft())
  }

  async function fitted(spec: ModelSpec, part: Part): Promise<Obtained> {
    const options = optionsFor(spec, settings.options, workers)
    const held = await savedFit(context, { selection, summary, spec: formatModelSpec(spec), options })
    // A fit of its own also counts the requests that never reach a learned server's limit.
    if (held?.result.workload.requests === info.requests) return { fit: held.result, keep: async () => held.id }
    const serviceFit = await service
    const fit = await context.task('fitArrivals', { workload, spec, options, service: serviceFit }, part.report)
    const draft = { name: fit.spec, result: { ...fit, service: serviceFit, workload: info } }
    const keep = async (): Promise<number> =>
      (await context.save('model', { workload: selection, spec: fit.spec, options }, draft, traceInputs)).id
    return { fit, keep }
  }

  async function rescored({ id, result }: (typeof saved)[number]): Promise<Obtained> {
    const logLikelihood = await context.task('likelihoodAtTraceRate', { workload, arrival: result.model })
    // A second process belongs to the service times that it was tuned with. A simulation cannot give marks a shape of
    // their own, and equivalent traffic holds for its own workers alone.
    const hasSameWork = result.workload.service.description === info.service.description
    const usesMarks = hasSameWork && !(isSimulated(on) && result.marked?.serviceShape)
    const pool = learned ? firstComeWorkers(serverToPlay(learned).server) : workers
    const marked = usesMarks ? result.marked : undefined
    const equivalent = hasSameWork && result.equivalent?.workers === pool ? result.equivalent : undefined
    return { fit: { ...result, logLikelihood, marked, equivalent }, keep: async () => id }
  }

  const jobs = [
    ...saved.map((item, k) => () => addModel(specs.length + k, () => rescored(item))),
    ...startingOrder(specs, context.processes).map(
      (i) => () => addModel(i, () => fitting[i].during(`Fitting ${names[i]}`, () => fitted(specs[i], fitting[i]))),
    ),
  ]
  // Only as many fits as processes are started, so that the checks of a finished fit do not queue behind all the others.
  const [{ draft, tails }] = await Promise.all([answered, inLanes(jobs, context.processes)])

  const { name, result } = draft()
  if (result.models.length === 0) throw new Refusal(result.failures[0].reason)
  const checked = entrants.filter((entrant) => entrant !== undefined)
  const [sweep] = await replayed
  return {
    name,
    result: {
      ...result,
      queueTails: { ...tails, models: checked.flatMap(({ tail }) => tail ?? []) },
      nearSaturation: nearSaturation(info, workers, sweep.slice(reportLoads.length), checked),
    },
  }
}

export const analyzeStudy: Study<'comparison'> = { title: 'Analyse', run, whenCancelled: cancelledAnalysis }
