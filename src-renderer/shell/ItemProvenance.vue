<script setup lang="ts">
import { computed, ref } from 'vue'
import { settingRows } from '@shared/provenance'
import type { ItemHeader } from '@shared/studies'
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
const open = ref(false)
</script>

<template>
  <details class="card" @toggle="open = ($event.target as HTMLDetailsElement).open">
    <summary class="strong">How this was made</summary>
    <dl v-if="open">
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
  </details>
</template>

<style scoped>
details {
  padding-block: 10px;
}
summary {
  cursor: pointer;
}
dl {
  font-size: 13px;
}
dd {
  gap: 0 16px;
}
</style>
