<script setup lang="ts">
import { computed } from 'vue'
import { isKind, type StudyRequest } from '@shared/studies'
import { heavyPresets, heavyTailsSettingsSchema, type HeavyPreset } from '@shared/studies/heavy-tails/schema'
import { present } from '@shared/studies/present'
import PresentationView from '../../components/PresentationView.vue'
import PresetMenu from '../../components/PresetMenu.vue'
import StudyFrame from '../../components/StudyFrame.vue'
import { itemsOfKind } from '../../state/project'
import { useKept, useOpenedItem } from '../../state/use-form'
import { usePreview } from '../../state/use-study'
import { useWorkload } from '../../state/use-workload'
import HeavyTailsFields from './HeavyTailsFields.vue'

const { itemId = undefined } = defineProps<{ itemId?: number; files?: string[] }>()
const form = useKept(
  'form',
  heavyTailsSettingsSchema.parse({
    source: itemsOfKind('trace').length > 0 ? { kind: 'trace' } : heavyPresets.bursts.source,
  }),
)
const workload = useWorkload(itemId, { used: () => form.value.source.kind === 'trace' })
const ready = useOpenedItem(itemId, (opened) => {
  if (isKind(opened, 'heavy-tails')) form.value = opened.settings
  else if (opened.kind === 'model' && form.value.source.kind === 'trace') form.value.source.modelId = opened.id
})

function adopt({ source, tailIndices }: HeavyPreset): void {
  Object.assign(form.value, { source, tailIndices })
}

const request = computed((): StudyRequest<'heavy-tails'> | null => {
  const fromTrace = form.value.source.kind === 'trace'
  if (!ready.value || (fromTrace && workload.value.traceId === undefined)) return null
  const { source, tailIndices } = form.value
  const settings = {
    ...form.value,
    workload: fromTrace ? workload.value : undefined,
    tailIndices: source.kind !== 'trace' && source.service.kind === 'pareto' ? tailIndices : undefined,
  }
  return { kind: 'heavy-tails', settings }
})
const { item, job, error } = usePreview(() => request.value)
</script>

<template>
  <StudyFrame :request="request" :job="job" :error="error">
    <template #fields>
      <PresetMenu :presets="heavyPresets" @choose="adopt" />
      <HeavyTailsFields v-model="form" :answer="item?.result" />
    </template>
    <PresentationView v-if="item" :presentation="present(item)" />
  </StudyFrame>
</template>
