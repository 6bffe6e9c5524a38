<script setup lang="ts">
import { computed, useTemplateRef, watchPostEffect } from 'vue'
import type { ItemHeader } from '@shared/studies'
import IconButton from '../components/IconButton.vue'
import { MoreIcon } from '../components/icons'
import MenuButton from '../components/MenuButton.vue'
import { go, place } from '../state/navigation'
import { briefQualifiers, distinctName } from '../state/item-names'
import { headerOf, project } from '../state/project'
import { dateText } from './dates'
import { actionsOn, kindLabel, remove, rename } from './item-actions'
import ItemIcon from './ItemIcon.vue'

const { item } = defineProps<{ item: ItemHeader; depth: number }>()
const current = computed(() => place.value.page === 'item' && place.value.id === item.id)
const row = useTemplateRef('row')
watchPostEffect(() => current.value && row.value?.scrollIntoView({ block: 'nearest' }))
const provenance = computed(() => {
  const inputs = item.inputs.flatMap((id) => headerOf(id)?.name ?? []).join(', ')
  return `${distinctName(item)}\n${kindLabel(item)}, ${dateText(item.createdAt)}${inputs && `\nMade from ${inputs}`}`
})
</script>

<template>
  <li ref="row" :class="{ current }">
    <button
      class="plain name"
      :class="{ strong: item.kind === 'trace' }"
      :style="{ paddingLeft: `${8 + 14 * depth}px` }"
      :aria-current="current ? 'page' : undefined"
      :title="provenance"
      @click="go({ page: 'item', id: item.id })"
      @keydown.f2="rename(item)"
      @keydown.delete="remove(item)"
    >
      <ItemIcon :item="item" />
      <span class="clipped">{{ item.name }}</span>
      <span v-if="briefQualifiers.has(item.id)" class="hint qualifier" aria-hidden="true">{{
        briefQualifiers.get(item.id)
      }}</span>
      <span v-if="project.recommended.includes(item.id)" class="best" aria-hidden="true">closest</span>
    </button>
    <MenuButton v-slot="{ trigger }" :entries="actionsOn(item)">
      <IconButton class="more" :icon="MoreIcon" label="Actions" data-aside v-bind="trigger" />
    </MenuButton>
  </li>
</template>

<style scoped>
li {
  display: flex;
  border-radius: 6px;
}
li:hover {
  background: var(--hover);
}
li.current {
  background: var(--chosen);
}
li .name {
  display: flex;
  flex: 1;
  align-items: center;
  gap: 7px;
  min-width: 0;
  height: 28px;
  background: none;
  font-size: 13px;
}
.qualifier {
  flex: none;
  font-size: 11px;
  font-weight: normal;
}
.best {
  flex: none;
  padding: 0 6px;
  border-radius: 8px;
  background: var(--chosen);
  color: var(--accent);
  font-size: 11px;
}
li:not(:hover, :focus-within) .more[aria-expanded='false'] {
  width: 4px;
  overflow: hidden;
  opacity: 0;
}
</style>
