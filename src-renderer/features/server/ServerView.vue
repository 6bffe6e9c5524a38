<script setup lang="ts">
/** A saved server, with the way to correct it while the project holds its log. */
import { NButton } from 'naive-ui'
import { computed } from 'vue'
import type { Item } from '@shared/studies'
import PresentationView from '../../components/PresentationView.vue'
import { go } from '../../state/navigation'
import { presentNamed } from '../../state/present-named'
import { headerOf } from '../../state/project'

const { item } = defineProps<{ item: Item<'server'> }>()
const presentation = computed(() => presentNamed(item))
</script>

<template>
  <PresentationView :presentation="presentation">
    <div v-if="headerOf(item.settings.workload.traceId)">
      <NButton @click="go({ page: 'tool', tool: 'server', itemId: item.id })">Correct this server</NButton>
    </div>
  </PresentationView>
</template>
