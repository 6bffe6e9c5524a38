<script setup lang="ts">
import { NCheckbox, NSelect } from 'naive-ui'
import { computed } from 'vue'
import type { Discipline } from '@shared/scenario/simulation'
import type { Balancer } from '@shared/server'
import { disciplineOf } from '@shared/studies/played-server'
import ClassFields from '../../components/ClassFields.vue'
import { disciplineOptions } from '../../components/discipline-options'
import FormField from '../../components/FormField.vue'
import { priorityDefaults } from '../../components/priority-form'
import QueueLimitField from '../../components/QueueLimitField.vue'
import TraceStudy from '../../components/TraceStudy.vue'
import WorkersFields from '../../components/WorkersFields.vue'
import { useForm } from '../../state/use-form'

const { itemId } = defineProps<{ itemId?: number; files?: string[] }>()
const { form, ready } = useForm('simulation', itemId, {
  servers: undefined as number | undefined,
  nodeCount: undefined as number | undefined,
  balancer: undefined as Balancer | undefined,
  room: null as number | null,
  discipline: undefined as Discipline | undefined,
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
    <template #fields="{ learned }">
      <WorkersFields v-model:workers="form.servers" v-model:nodes="form.nodeCount" :learned="learned">
        <QueueLimitField v-model="form.room" />
      </WorkersFields>
      <FormField label="Scheduling policy">
        <NSelect
          :value="form.discipline ?? (learned ? disciplineOf(learned.server.limit) : 'fcfs')"
          :options="disciplineOptions"
          @update:value="form.discipline = $event"
        />
      </FormField>
      <ClassFields
        v-if="form.discipline === 'priority'"
        v-model:classes="form.classes"
        v-model:count="form.classCount"
      />
      <NCheckbox v-if="form.discipline === 'srpt' || form.discipline === 'priority'" v-model:checked="form.preemptive"
        >A request can be interrupted</NCheckbox
      >
    </template>
  </TraceStudy>
</template>
