<script setup lang="ts">
/** The queue-length tails of a saved analysis, at a utilisation that the user chooses. */
import { NSlider } from 'naive-ui'
import { computed, ref } from 'vue'
import type { Item } from '@shared/studies'
import { queueTailChart } from '@shared/studies/analyze/charts'
import ChartView from '../../components/ChartView.vue'
import FormField from '../../components/FormField.vue'
import JobStatus from '../../components/JobStatus.vue'
import { usePreview } from '../../state/use-study'

const { item } = defineProps<{ item: Item<'comparison'> }>()
const savedPercent = computed(() => Math.round(100 * (item.result.queueTails?.load ?? 0.5)))
const chosenPercent = ref<number | null>(null)

const preview = usePreview<'queue-tails'>(() =>
  // An analysis that was cancelled has no tails yet.
  chosenPercent.value === null && item.result.queueTails
    ? null
    : {
        kind: 'queue-tails',
        settings: { comparisonId: item.id, load: (chosenPercent.value ?? savedPercent.value) / 100 },
      },
)
const tails = computed(() => preview.item.value?.result ?? item.result.queueTails)
</script>

<template>
  <template v-if="tails">
    <FormField
      class="card"
      label="Utilisation for the queue lengths"
      hint="How often is the queue longer than a given length? This sizes buffers and connection pools."
    >
      <NSlider
        :value="chosenPercent ?? savedPercent"
        :min="5"
        :max="95"
        :step="5"
        :format-tooltip="(percent) => `${percent}%`"
        @update:value="chosenPercent = $event"
      />
      <JobStatus :job="null" :error="preview.error.value" />
    </FormField>
    <ChartView :chart="queueTailChart(tails, item.result)" />
  </template>
</template>
