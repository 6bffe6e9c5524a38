<script setup lang="ts">
import { computed } from 'vue'
import type { StudyRequest } from '@shared/studies'
import KnownServerFields from '../../components/KnownServerFields.vue'
import NothingYet from '../../components/NothingYet.vue'
import PresentationView from '../../components/PresentationView.vue'
import StudyFrame from '../../components/StudyFrame.vue'
import { presentNamed } from '../../state/present-named'
import { itemsOfKind } from '../../state/project'
import { usePreview } from '../../state/use-study'
import { useWorkload } from '../../state/use-workload'

const { itemId = undefined } = defineProps<{ itemId?: number; files?: string[] }>()

const workload = useWorkload(itemId, { ownServer: true })
const request = computed((): StudyRequest<'server'> | null =>
  workload.value.traceId === undefined ? null : { kind: 'server', settings: { workload: workload.value } },
)
const { item, job, error } = usePreview(() => request.value)
</script>

<template>
  <NothingYet v-if="itemsOfKind('trace').length === 0" />
  <StudyFrame v-else :request="request" :job="job" :error="error">
    <template #fields>
      <KnownServerFields
        :model-value="workload.server"
        :learned="item?.result.learned"
        @update:model-value="workload = { ...workload, server: $event }"
      />
    </template>
    <PresentationView v-if="item" :presentation="presentNamed(item)" />
  </StudyFrame>
</template>
