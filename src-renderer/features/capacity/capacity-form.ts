import { dependantsOf } from '@shared/provenance'
import { isKind, type Item, type StudyRequest } from '@shared/studies'
import { capacitySettingsSchema, type CapacitySettings } from '@shared/studies/capacity/schema'
import { api } from '../../state/connection'
import { headerOf, project } from '../../state/project'

/** A null service time is the model's own. */
export interface CapacityForm extends Omit<CapacitySettings, 'meanService' | 'workload' | 'spec' | 'load'> {
  meanService: number | null
}

export const emptyForm = (): CapacityForm => ({ ...capacitySettingsSchema.parse({}), meanService: null })

export function settingsOf({ meanService, ...rest }: CapacityForm): StudyRequest<'capacity'>['settings'] | null {
  return rest.laws || rest.modelId !== undefined ? { ...rest, meanService: meanService ?? undefined } : null
}

function formFrom(item: Item): CapacityForm {
  if (isKind(item, 'capacity')) {
    const { modelId, laws, meanService = null } = item.settings
    const { target, traffic, growth, servers, room, speed, addedTraffic, exactStates } = item.result.plan
    return {
      modelId: headerOf(modelId)?.id,
      laws,
      meanService,
      target,
      traffic,
      growth,
      servers,
      room,
      speed,
      addedTraffic,
      exactStates,
    }
  }
  if (!isKind(item, 'comparison')) return { ...emptyForm(), modelId: item.id }
  const { models, recommended } = item.result
  return { ...emptyForm(), modelId: headerOf(models.find(({ name }) => name === recommended)?.itemId)?.id }
}

/** Starts from the item given, or else from the latest analysis or model of that trace or of the project. Null if there is none. */
export async function startingForm(itemId?: number): Promise<CapacityForm | null> {
  const [given, { items }] = [headerOf(itemId), project.value]
  const among = given ? dependantsOf(items, given.id) : items
  const header =
    given && given.kind !== 'trace'
      ? given
      : (among.findLast(({ kind }) => kind === 'comparison') ?? among.findLast(({ kind }) => kind === 'model'))
  return header ? formFrom(await api.item(header.id)) : null
}
