<script setup lang="ts">
import { NAlert } from 'naive-ui'
import { computed } from 'vue'
import { withoutFlags } from '@shared/flag-wording'
import type { ImportPreview } from '@shared/import-preview'
import { presentPreview } from '@shared/studies/inspect/preview'
import PresentationView from '../../components/PresentationView.vue'

const { preview } = defineProps<{ preview: ImportPreview }>()
const presentation = computed(() => presentPreview(preview))
</script>

<template>
  <NAlert v-if="preview.refusal" type="error">{{ withoutFlags(preview.refusal) }}</NAlert>
  <PresentationView :presentation="presentation" unfolded />
  <section v-if="preview.firstLines.length" class="card">
    <h3>The first lines as written</h3>
    <pre tabindex="0">{{ preview.firstLines.join('\n') }}</pre>
  </section>
</template>

<style scoped>
pre {
  margin: 6px 0 0;
  overflow-x: auto;
  color: var(--soft);
  font-size: 12px;
}
</style>
