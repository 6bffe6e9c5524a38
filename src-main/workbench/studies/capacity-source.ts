/** What a capacity study plans with: the server learned from a log, a saved model, a model fitted now, or distributions. */
import { progressWithin } from '@shared/progress'
import { Refusal } from '@shared/refusal'
import type { Item } from '@shared/studies'
import { capacityLimits, type CapacitySettings } from '@shared/studies/capacity/schema'
import { resolvedTarget } from '../endpoints'
import { serverWorkload } from '../server-workload'
import type { StudyContext } from '../study-context'
import { modelFor, workersOf } from './capacity-model'
import { queueSource, typedService } from './capacity-queue'
import { prepareOnServer } from './capacity-server'
import type { Prepared, Source } from './capacity-tasks'

/** The share of the progress bar that learning a server takes. */
const learningShare = 0.5

/** Drives a learned server unless another is named. Calibrated takes far longer to fit. */
const quickModel = 'MMPP(2)'

function refuseServerSettings({ users, endpoint, target, otherTargets }: CapacitySettings): void {
  for (const each of [target, ...otherTargets]) resolvedTarget(each, {})
  const what = [users !== undefined && 'A number of users', endpoint && 'A faster endpoint'].find(
    (text) => typeof text === 'string',
  )
  if (what)
    throw new Refusal(
      `${what} can be planned for only on a server that is learned from logged durations; give a log that has them, and no service time.`,
    )
}

/** The pool that the selection says the server has, or else the workers that a chosen model was tuned for. */
function defaultWorkers({ workload, nodeCount = 1 }: CapacitySettings, saved?: Item<'model'>): number | undefined {
  const tuned = (saved && nodeCount === 1 && workersOf(saved)) || 1
  const { kind = 'pool', size } = workload?.server ?? {}
  const workers = workload ? (kind === 'pool' ? size : undefined) : tuned > 1 ? tuned : undefined
  return workers && Math.min(workers, capacityLimits.servers)
}

export async function sourceFor(context: StudyContext, settings: CapacitySettings): Promise<Source> {
  const saved = settings.modelId === undefined ? undefined : await context.item(settings.modelId, 'model')
  const hasTrace =
    !saved || context.headers().some(({ id }) => id === saved.settings.workload.traceId && saved.inputs.includes(id))
  const chosen = saved?.settings.workload ?? (settings.laws ? undefined : settings.workload)
  const typed = typedService(settings)
  const selection = chosen && typed ? { ...chosen, service: { kind: 'distribution', law: typed } as const } : chosen
  const learns = settings.meanService === undefined
  // Not before the log is read, which takes two cores.
  if (selection && hasTrace) await context.trace(selection.traceId)
  context.warmUp(2)
  const learning = progressWithin(context.report, 0, learningShare)
  const log =
    selection && hasTrace
      ? await (learns ? serverWorkload(context, selection, { learning }) : context.workload(selection))
      : null
  const info = log?.info ?? saved?.result.workload
  const learned = info?.server
  if (!selection || !learns || !learned) {
    refuseServerSettings(settings)
    // Without its log a model cannot be fitted again, so it counts as chosen.
    const workers =
      defaultWorkers(settings, saved) ?? (log ? undefined : defaultWorkers({ ...settings, workload: undefined }, saved))
    return queueSource(context, settings, { log, selection, workers, model: saved, service: saved?.result.service })
  }
  const complete = async (): Promise<Prepared> => {
    let progress = log ? learningShare : 0
    const fit = async (): Promise<Item<'model'>> => {
      if (saved) return saved
      const steady = await serverWorkload(context, selection, { steady: true })
      const found = await modelFor(
        context,
        { selection, log: steady, spec: settings.spec ?? quickModel, workers: 1, from: progress },
        {},
      )
      progress = Math.max(progress, found.progress)
      return found.model
    }
    return { ...(await prepareOnServer(context, settings, { selection, info, learned, log, fit })), progress }
  }
  return { fromLog: null, isModelChosen: false, complete }
}
