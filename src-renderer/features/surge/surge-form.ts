import { isKind, type Item } from '@shared/studies'
import { surgePresets } from '@shared/studies/surge/presets'
import type { SurgeSettings } from '@shared/studies/surge/schema'
import type { WorkloadInfo } from '@shared/workload'

/** A first surge for a model: enough workers to be half busy, or a made-up service time where the log has none. */
function forModel(modelId: number, { rate, service }: WorkloadInfo): Partial<SurgeSettings> {
  return {
    traffic: { kind: 'model', modelId },
    changes: structuredClone(surgePresets.triple.settings.changes),
    workers: service.scaleKnown ? Math.min(100_000, Math.ceil(2 * rate * service.mean)) : 8,
    meanService: service.scaleKnown ? undefined : Number((4 / rate).toPrecision(2)),
  }
}

/** The settings that a surge takes from the trace, model or analysis that it starts from. */
export function startingFrom(item: Item): Partial<SurgeSettings> {
  const common = { backlog: 100, returns: 0, serviceScv: undefined, horizon: undefined, start: 'settled' } as const
  if (isKind(item, 'model')) return { ...common, ...forModel(item.id, item.result.workload) }
  if (isKind(item, 'comparison')) {
    const { models, recommended, workload } = item.result
    const modelId = models.find(({ name }) => name === recommended)?.itemId
    if (modelId) return { ...common, ...forModel(modelId, workload) }
  }
  if (!isKind(item, 'trace')) return {}
  const { rate, span, records, totalDuration } = item.result
  return {
    ...common,
    traffic: { kind: 'trace' },
    changes: [],
    workers: totalDuration && span ? Math.min(100_000, Math.ceil((2 * totalDuration) / span)) : 8,
    meanService: Number((totalDuration ? totalDuration / records : 4 / (rate ?? 1)).toPrecision(2)),
  }
}
