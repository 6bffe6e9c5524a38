<script setup lang="ts">
import { computed } from 'vue'
import type { Discipline } from '@shared/scenario/simulation'
import ClassFields from '../../components/ClassFields.vue'
import { priorityDefaults } from '../../components/priority-form'
import ServerFields from '../../components/ServerFields.vue'
import TraceStudy from '../../components/TraceStudy.vue'
import { useForm } from '../../state/use-form'

const { itemId } = defineProps<{ itemId?: number; files?: string[] }>()
const { form, ready } = useForm('simulation', itemId, {
  servers: 1,
  room: null as number | null,
  discipline: 'fcfs' as Discipline,
  ...priorityDefaults,
})
const settings = computed(() =>
  ready.value && (form.classes || form.discipline !== 'priority')
    ? { ...form, classes: form.classes ?? undefined }
    : null,
)
</script>

<template>
  <TraceStudy kind="simulation" :item-id="itemId" :settings="settings">
    <template #fields>
      <ServerFields :model-value="form"
        ><ClassFields v-model:classes="form.classes" v-model:count="form.classCount"
      /></ServerFields>
    </template>
  </TraceStudy>
</template>
