<script setup lang="ts">
/** The policies side by side, with the curves of all requests or of one class. */
import { NSelect } from 'naive-ui'
import { computed, ref, watch } from 'vue'
import type { Item } from '@shared/studies'
import { className } from '@shared/studies/scheduling/classes'
import { presentScheduling } from '@shared/studies/scheduling/present'
import FormField from '../../components/FormField.vue'
import PresentationView from '../../components/PresentationView.vue'

const { item } = defineProps<{ item: Item<'scheduling'> }>()
const all = -1
const shown = ref(all)
const options = computed(() => [
  { value: all, label: 'All requests' },
  ...item.result.classes.map((_, k) => ({ value: k, label: className(item.result.classes, k, item.result.workload) })),
])
watch(
  () => item.result.classes.length,
  () => (shown.value = all),
)
const presentation = computed(() => presentScheduling(item, shown.value === all ? undefined : shown.value))
</script>

<template>
  <PresentationView :presentation="presentation">
    <template #controls>
      <div class="fields">
        <FormField label="Curves for"><NSelect v-model:value="shown" :options="options" /></FormField>
      </div>
    </template>
  </PresentationView>
</template>
