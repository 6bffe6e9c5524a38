<script setup lang="ts">
/** A saved analysis. On a learned server, the comparison of the traffic models is folded under the answer. */
import { computed, ref } from 'vue'
import type { Item } from '@shared/studies'
import { analysisParts } from '@shared/studies/analyze/present'
import PresentationView from '../../components/PresentationView.vue'
import { withNames } from '../../state/present-named'
import QueueLengths from './QueueLengths.vue'

const { item } = defineProps<{ item: Item<'comparison'> }>()
const withoutTails = computed(() => ({ ...item.result, queueTails: null }))
const answer = computed(() => withNames(item, (names) => analysisParts(withoutTails.value, names).answer))
const comparison = computed(() => analysisParts(withoutTails.value).comparison)
const open = ref(false)
</script>

<template>
  <PresentationView :presentation="answer">
    <details v-if="comparison" class="card" @toggle="open = ($event.target as HTMLDetailsElement).open">
      <summary class="strong">Traffic models, checked against replay</summary>
      <PresentationView v-if="open" class="comparison" :presentation="comparison">
        <QueueLengths :item="item" />
      </PresentationView>
    </details>
    <QueueLengths v-else :item="item" />
  </PresentationView>
</template>

<style scoped>
details {
  padding-block: 10px;
}
summary {
  cursor: pointer;
}
.comparison {
  margin-top: 10px;
}
</style>
