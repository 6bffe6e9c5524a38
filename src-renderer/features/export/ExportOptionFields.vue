<script setup lang="ts">
import { NSelect } from 'naive-ui'
import { exportLimits, type ExportOption } from '@shared/studies/export/schema'
import FormField from '../../components/FormField.vue'
import QuantityField from '../../components/QuantityField.vue'

/** The fields of the options that one format takes. */
const values = defineModel<Record<ExportOption, number | null>>({ required: true })
defineProps<{ shown: readonly ExportOption[]; tables: string[] }>()
</script>

<template>
  <div class="fields">
    <QuantityField
      v-if="shown.includes('rate')"
      v-model="values.rate"
      label="Requests a second"
      hint="Runs the same traffic faster or slower."
      kind="rate"
      placeholder="as in the model"
      nullable
    />
    <QuantityField
      v-if="shown.includes('meanService')"
      v-model="values.meanService"
      label="Mean service time"
      hint="Scales every service time."
      kind="time"
      placeholder="as in the model"
      nullable
    />
    <QuantityField
      v-if="shown.includes('requests')"
      v-model="values.requests"
      label="Number of requests"
      kind="count"
      :min="1"
      :max="exportLimits.requests"
    />
    <QuantityField
      v-if="shown.includes('duration')"
      v-model="values.duration"
      label="Length of the test"
      kind="time"
      placeholder="such as 10 min"
    />
    <QuantityField
      v-if="shown.includes('step')"
      v-model="values.step"
      label="Shortest step"
      hint="Shorter steps keep shorter bursts."
      kind="time"
      placeholder="to suit the tool and the rate"
      nullable
    />
    <QuantityField
      v-if="shown.includes('seed')"
      v-model="values.seed"
      label="Seed"
      hint="The same seed gives the same file."
      kind="count"
    />
    <FormField v-if="shown.includes('table')" label="Table" style="grid-column: 1 / -1">
      <NSelect
        v-model:value="values.table"
        clearable
        placeholder="All of them"
        :options="tables.map((label, i) => ({ label, value: i + 1 }))"
      />
    </FormField>
  </div>
</template>
