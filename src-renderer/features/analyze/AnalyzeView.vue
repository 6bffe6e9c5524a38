<script setup lang="ts">
/** A saved analysis. The comparison of the traffic models is folded under the answer. */
import { computed } from 'vue'
import type { Item } from '@shared/studies'
import { analysisParts } from '@shared/studies/analyze/present'
import FoldedSection from '../../components/FoldedSection.vue'
import PresentationView from '../../components/PresentationView.vue'
import { withNames } from '../../state/present-named'
import QueueLengths from './QueueLengths.vue'

const { item } = defineProps<{ item: Item<'comparison'> }>()
const withoutTails = computed(() => ({ ...item.result, queueTails: null }))
const answer = computed(() => withNames(item, (names) => analysisParts(withoutTails.value, names).answer))
const comparison = computed(() => analysisParts(withoutTails.value).comparison)
const modelNames = computed(() => item.result.models.map(({ name }) => name).join(' · '))
</script>

<template>
  <PresentationView :presentation="answer">
    <FoldedSection v-if="comparison" title="Traffic models, checked against replay" :hint="modelNames">
      <PresentationView :presentation="comparison" unfolded>
        <QueueLengths :item="item" />
      </PresentationView>
    </FoldedSection>
  </PresentationView>
</template>
