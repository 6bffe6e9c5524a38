<script setup lang="ts">
import { NCheckbox } from 'naive-ui'
import { isKind } from '@shared/studies'
import ClassFields from '../../components/ClassFields.vue'
import { priorityDefaults } from '../../components/priority-form'
import QuantityField from '../../components/QuantityField.vue'
import TraceStudy from '../../components/TraceStudy.vue'
import { useForm } from '../../state/use-form'
import SchedulingView from './SchedulingView.vue'

const { itemId } = defineProps<{ itemId?: number; files?: string[] }>()
const { form, ready } = useForm('scheduling', itemId, { servers: 1, ...priorityDefaults })
</script>

<template>
  <TraceStudy kind="scheduling" :item-id="itemId" :settings="ready && form.classes ? form : null">
    <template #fields>
      <QuantityField v-model="form.servers" kind="count" label="Workers" :min="1" :max="100_000" />
      <ClassFields v-if="ready" v-model:classes="form.classes" v-model:count="form.classCount" />
      <NCheckbox v-model:checked="form.preemptive">A request can be interrupted</NCheckbox>
    </template>
    <template #default="{ item }"><SchedulingView v-if="isKind(item, 'scheduling')" :item="item" /></template>
  </TraceStudy>
</template>
