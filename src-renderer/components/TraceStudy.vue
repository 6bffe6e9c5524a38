<script setup lang="ts">
/**
 * The page of a study that replays a workload at one utilisation. The slot `fields` holds its other settings, and the
 * default slot replaces its presentation.
 */
import { computed } from 'vue'
import type { LearnedServer } from '@shared/learned-server'
import type { StudyRequest } from '@shared/studies'
import { formatPercent } from '@shared/units'
import { presentNamed } from '../state/present-named'
import { itemsOfKind } from '../state/project'
import { useForm } from '../state/use-form'
import { usePreview } from '../state/use-study'
import { useWorkload } from '../state/use-workload'
import NothingYet from './NothingYet.vue'
import PresentationView from './PresentationView.vue'
import QuantityField from './QuantityField.vue'
import StudyFrame from './StudyFrame.vue'

type Kind = 'delay' | 'scheduling' | 'simulation' | 'cluster'

const {
  kind,
  itemId = undefined,
  settings = {},
  loadLabel = 'Utilisation',
} = defineProps<{
  kind: Kind
  itemId?: number
  /** The study's other settings; null while they are not complete. */
  settings?: object | null
  loadLabel?: string
}>()

const workload = useWorkload(itemId)
const { form, ready } = useForm(kind, itemId, { load: undefined as number | undefined })
const request = computed((): StudyRequest<Kind> | null =>
  ready.value && settings && workload.value.traceId !== undefined
    ? { kind, settings: { ...settings, workload: workload.value, load: form.load } }
    : null,
)
const { item, job, error } = usePreview(() => request.value)
/** The server of the last answer, so that the fields stay as they are while one is wrong. */
const learned = computed<LearnedServer | undefined>((before) =>
  item.value ? item.value.result.workload.server : before,
)
</script>

<template>
  <NothingYet v-if="itemsOfKind('trace').length === 0" />
  <StudyFrame v-else :request="request" :job="job" :error="error">
    <template #fields>
      <QuantityField
        v-model="form.load"
        kind="share"
        :label="loadLabel"
        hint="Empty is the utilisation as measured, where that is known."
        :min="0.01"
        :max="kind === 'simulation' ? 100 : 0.99"
        :placeholder="item && !item.result.workload.server?.bound ? formatPercent(item.result.load) : ''"
        optional
      />
      <slot name="fields" :learned="learned" />
    </template>
    <slot v-if="item" :item="item"><PresentationView :presentation="presentNamed(item)" /></slot>
  </StudyFrame>
</template>
