<script setup lang="ts">
import { NInputNumber, NSelect } from 'naive-ui'
import { exportLimits, type ExportOption } from '@shared/studies/export/schema'
import FormField from '../../components/FormField.vue'
import SecondsInput from '../../components/SecondsInput.vue'

/** The fields of the options that one format takes. An empty field stands for the option's default. */
const values = defineModel<Record<ExportOption, number | null>>({ required: true })
defineProps<{ shown: readonly ExportOption[]; tables: string[] }>()
</script>

<template>
  <div class="fields">
    <FormField v-if="shown.includes('rate')" label="Requests a second" hint="Runs the same traffic faster or slower.">
      <NInputNumber v-model:value="values.rate" :min="0" :show-button="false" placeholder="as in the model" />
    </FormField>
    <FormField v-if="shown.includes('meanService')" label="Mean service time" hint="Scales every service time.">
      <SecondsInput v-model="values.meanService" placeholder="as in the model" />
    </FormField>
    <FormField v-if="shown.includes('requests')" label="Number of requests">
      <NInputNumber
        v-model:value="values.requests"
        :min="1"
        :max="exportLimits.requests"
        :precision="0"
        :show-button="false"
      />
    </FormField>
    <FormField v-if="shown.includes('duration')" label="Length of the test">
      <SecondsInput v-model="values.duration" placeholder="such as 10 min" />
    </FormField>
    <FormField v-if="shown.includes('step')" label="Shortest step" hint="Shorter steps keep shorter bursts.">
      <SecondsInput v-model="values.step" placeholder="to suit the tool and the rate" />
    </FormField>
    <FormField v-if="shown.includes('seed')" label="Seed" hint="The same seed gives the same file.">
      <NInputNumber v-model:value="values.seed" :min="0" :precision="0" />
    </FormField>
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
