/** The settings that played a part in a result. A saved item also holds the defaults of those that did not. */
import { defaultSpecs, parseModelSpec, type ModelSpec } from '../model-spec'
import { Refusal } from '../refusal'
import { isKind, settingsSchemas, type Item } from '.'
import type { FitOptions } from './fit/schema'

function optionsReadBy(spec: ModelSpec): (keyof FitOptions)[] {
  switch (spec.family) {
    case 'Poisson':
    case 'Moments':
      return []
    case 'Calibrated':
      return ['seed', 'starts', 'iterations', 'workers']
    case 'control':
      return ['seed', 'starts', 'iterations', 'slotWidth', 'statesOfMmpp']
    default:
      return ['seed', 'starts', 'iterations', 'aggregation']
  }
}

/** An imported model may have a name that is no spec. */
function specsAmong(names: string[]): ModelSpec[] {
  return names.flatMap((name) => {
    try {
      return [parseModelSpec(name)]
    } catch (error) {
      if (error instanceof Refusal) return []
      throw error
    }
  })
}

function only(options: FitOptions, keys: string[]): object {
  const used = Object.entries(options).filter(([key]) => keys.includes(key))
  return Object.fromEntries(used)
}

export function usedSettings(item: Item): unknown {
  if (isKind(item, 'comparison')) {
    const { settings, result } = item
    const specs = settings.specs ? specsAmong(settings.specs) : defaultSpecs(Boolean(result.workload.countInterval))
    // Replay always uses the seed and the workers.
    return { ...settings, options: only(settings.options, ['seed', 'workers', ...specs.flatMap(optionsReadBy)]) }
  }
  if (!isKind(item, 'model')) return item.settings
  const { settings } = item
  const { spec } = settings
  // A model that was imported has no trace, and the defaults in place of settings.
  if (JSON.stringify(settings) === JSON.stringify(settingsSchemas.model.parse({ spec }))) return { spec }
  return { ...settings, options: only(settings.options, specsAmong([spec]).flatMap(optionsReadBy)) }
}
