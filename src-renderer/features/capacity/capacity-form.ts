import { isKind, type Item } from '@shared/studies'
import { capacitySettingsSchema, type CapacitySettings } from '@shared/studies/capacity/schema'
import { headerOf } from '../../state/project'

export interface CapacityForm extends Omit<CapacitySettings, 'workload' | 'endpoint'> {
  /** The endpoint to make faster, by its number from 0. */
  endpoint?: number
  endpointSpeed: number
}

export const emptyForm = (): CapacityForm => ({
  ...capacitySettingsSchema.parse({}),
  endpoint: undefined,
  endpointSpeed: 2,
})

export function settingsOf({ endpoint, endpointSpeed, ...rest }: CapacityForm): CapacitySettings {
  return { ...rest, endpoint: endpoint === undefined ? undefined : { endpoint: endpoint + 1, speed: endpointSpeed } }
}

/** The form for a page that was opened on an item. The item's trace and window come through the selection. */
export function formFrom(item: Item): CapacityForm {
  if (isKind(item, 'model')) return { ...emptyForm(), modelId: item.id }
  if (!isKind(item, 'capacity')) return emptyForm()
  const { workload, modelId, endpoint, ...settings } = capacitySettingsSchema.parse(item.settings)
  return {
    ...settings,
    modelId: workload ? undefined : headerOf(modelId)?.id,
    endpoint: item.result.plan.endpoint?.endpoint,
    endpointSpeed: endpoint?.speed ?? 2,
  }
}
