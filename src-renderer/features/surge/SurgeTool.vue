<script setup lang="ts">
import { computed } from 'vue'
import type { StudyRequest } from '@shared/studies'
import { present } from '@shared/studies/present'
import { surgePresets } from '@shared/studies/surge/presets'
import { usesLog, type SurgeAnswer } from '@shared/studies/surge/schema'
import { hasScale } from '@shared/workload'
import PresentationView from '../../components/PresentationView.vue'
import PresetMenu from '../../components/PresetMenu.vue'
import StudyFrame from '../../components/StudyFrame.vue'
import { itemsOfKind } from '../../state/project'
import { useKept, useOpenedItem } from '../../state/use-form'
import { useMatchingModel } from '../../state/use-models'
import { usePreview } from '../../state/use-study'
import { useWorkload } from '../../state/use-workload'
import { exampleSurge, shownSettings, startingFrom, surgeOn } from './surge-form'
import SurgeFields from './SurgeFields.vue'

const { itemId = undefined } = defineProps<{ itemId?: number; files?: string[] }>()
const form = useKept('form', itemsOfKind('trace').length > 0 ? surgeOn({ kind: 'trace' }) : exampleSurge())
const workload = useWorkload(itemId, { used: () => usesLog(form.value) })
const ready = useOpenedItem(itemId, (opened) => (form.value = startingFrom(opened)))
const { modelId } = useMatchingModel(workload)

/** The selection's service times take the place of the form's, whose fields are then hidden. */
const serviceInSelection = computed(() => usesLog(form.value) && hasScale(workload.value.service))

/** The changes and the clients stay, and the server becomes that of the new traffic's log. */
function chooseTraffic(kind: 'model' | 'trace'): void {
  const id = modelId.value ?? itemsOfKind('model').at(-1)?.id ?? 0
  const { changes, timeout, retries, backoff, jitter, retryBudget, cancelAbandoned } = form.value
  const kept = { changes, timeout, retries, backoff, jitter, retryBudget, cancelAbandoned }
  form.value = { ...surgeOn(kind === 'trace' ? { kind } : { kind, modelId: id }), ...kept }
}

const request = computed((): StudyRequest<'surge'> | null => {
  const onLog = usesLog(form.value)
  if (!ready.value || (onLog && workload.value.traceId === undefined)) return null
  const service = serviceInSelection.value && { meanService: undefined, serviceScv: undefined }
  return {
    kind: 'surge',
    settings: { ...shownSettings(form.value), ...service, workload: onLog ? workload.value : undefined },
  }
})
const { item, job, error } = usePreview(() => request.value)
const lastAnswer = computed<SurgeAnswer | undefined>((before) => item.value?.result ?? before)
</script>

<template>
  <StudyFrame :request="request" :job="job" :error="error">
    <template #fields>
      <PresetMenu :presets="surgePresets" @choose="form = $event.settings" />
      <SurgeFields
        v-model="form"
        :answer="lastAnswer"
        :service-in-selection="serviceInSelection"
        :is-refused="error !== null"
        @traffic="chooseTraffic"
      />
    </template>
    <PresentationView v-if="item" :presentation="present(item)" />
  </StudyFrame>
</template>
