<script setup lang="ts">
import { computed } from 'vue'
import { settingRows } from '@shared/provenance'
import type { ItemHeader } from '@shared/studies'
import FoldedSection from '../components/FoldedSection.vue'
import { go } from '../state/navigation'
import { distinctName } from '../state/item-names'
import { project } from '../state/project'

const { header, settings } = defineProps<{ header: ItemHeader; settings: unknown }>()

const links = computed(() =>
  Object.entries({
    'Made from': project.value.items.filter(({ id }) => header.inputs.includes(id)),
    'Used by': project.value.items.filter(({ inputs }) => inputs.includes(header.id)),
  }).filter(([, items]) => items.length > 0),
)
const rows = computed(() => [['Made by', `Caudal ${header.version}`], ...settingRows(settings)])
</script>

<template>
  <FoldedSection title="How this was made">
    <dl>
      <template v-for="[label, items] in links" :key="label">
        <dt>{{ label }}</dt>
        <dd class="row">
          <a v-for="item in items" :key="item.id" href="#" @click.prevent="go({ page: 'item', id: item.id })">{{
            distinctName(item)
          }}</a>
        </dd>
      </template>
      <template v-for="[name, value] in rows" :key="name">
        <dt>{{ name }}</dt>
        <dd>{{ value }}</dd>
      </template>
    </dl>
  </FoldedSection>
</template>

<style scoped>
dl {
  margin: 0;
  font-size: 13px;
}
dd {
  gap: 0 16px;
}
</style>
