<script setup lang="ts">
import { computed, ref } from 'vue'
import { isKind, type Item, type StudyRequest } from '@shared/studies'
import { present } from '@shared/studies/present'
import { surgePresets } from '@shared/studies/surge/presets'
import type { SurgeSettings } from '@shared/studies/surge/schema'
import PresentationView from '../../components/PresentationView.vue'
import PresetMenu from '../../components/PresetMenu.vue'
import StudyFrame from '../../components/StudyFrame.vue'
import WorkloadFields from '../../components/WorkloadFields.vue'
import { api } from '../../state/connection'
import { notifyFailure } from '../../state/notices'
import { itemsOfKind } from '../../state/project'
import { useOpenedItem } from '../../state/use-form'
import { usePreview } from '../../state/use-study'
import { useWorkload } from '../../state/use-workload'
import { startingFrom } from './surge-form'
import SurgeFields from './SurgeFields.vue'

const { itemId = undefined } = defineProps<{ itemId?: number; files?: string[] }>()
const form = ref<SurgeSettings>(structuredClone(surgePresets.triple.settings))
const workload = useWorkload(itemId)

function adopt(opened: Item): void {
  form.value = isKind(opened, 'surge') ? opened.settings : { ...form.value, ...startingFrom(opened) }
}
const ready = useOpenedItem(itemId, adopt)

function takeLatest(kind: 'model' | 'trace'): void {
  const id = (kind === 'trace' && workload.value.traceId) || itemsOfKind(kind).at(-1)?.id
  if (id !== undefined) api.item(id).then(adopt, notifyFailure)
}

const request = computed((): StudyRequest<'surge'> | null => {
  const fromTrace = form.value.traffic.kind === 'trace'
  if (!ready.value || (fromTrace && workload.value.traceId === undefined)) return null
  return { kind: 'surge', settings: { ...form.value, workload: fromTrace ? workload.value : undefined } }
})
const { item, job, error } = usePreview(() => request.value)
</script>

<template>
  <StudyFrame :request="request" :job="job" :error="error">
    <template #fields>
      <PresetMenu :presets="surgePresets" @choose="form = $event.settings" />
      <SurgeFields v-model="form" :answer="item?.result" @traffic="takeLatest">
        <WorkloadFields v-model="workload" />
      </SurgeFields>
    </template>
    <PresentationView v-if="item" :presentation="present(item)" />
  </StudyFrame>
</template>
