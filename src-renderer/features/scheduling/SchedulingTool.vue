<script setup lang="ts">
import { NCheckbox } from 'naive-ui'
import type { Balancer } from '@shared/server'
import { isKind } from '@shared/studies'
import ClassFields from '../../components/ClassFields.vue'
import { priorityDefaults } from '../../components/priority-form'
import TraceStudy from '../../components/TraceStudy.vue'
import WorkersFields from '../../components/WorkersFields.vue'
import { useForm } from '../../state/use-form'
import SchedulingView from './SchedulingView.vue'

const { itemId } = defineProps<{ itemId?: number; files?: string[] }>()
const { form, ready } = useForm('scheduling', itemId, {
  servers: undefined as number | undefined,
  nodeCount: undefined as number | undefined,
  balancer: undefined as Balancer | undefined,
  spec: undefined as string | undefined,
  ...priorityDefaults,
})
</script>

<template>
  <TraceStudy kind="scheduling" :item-id="itemId" :settings="ready && form.classes ? form : null">
    <template #fields="{ learned }">
      <WorkersFields v-model:workers="form.servers" v-model:nodes="form.nodeCount" :learned="learned" />
      <ClassFields v-if="ready" v-model:classes="form.classes" v-model:count="form.classCount" />
      <NCheckbox v-model:checked="form.preemptive">A request can be interrupted</NCheckbox>
      <NCheckbox :checked="form.spec !== undefined" @update:checked="form.spec = $event ? 'MMPP(2)' : undefined"
        >Also solve on a model (one worker)</NCheckbox
      >
    </template>
    <template #default="{ item }"><SchedulingView v-if="isKind(item, 'scheduling')" :item="item" /></template>
  </TraceStudy>
</template>
