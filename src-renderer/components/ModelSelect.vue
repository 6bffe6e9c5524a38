<script setup lang="ts">
/** Chooses a saved model. */
import { NSelect } from 'naive-ui'
import { computed } from 'vue'
import { distinctName } from '../state/item-names'
import { itemsOfKind } from '../state/project'

const id = defineModel<number | undefined>({ required: true })
const options = computed(() => itemsOfKind('model').map((item) => ({ value: item.id, label: distinctName(item) })))
const deleted = (value: string | number): { value: string | number; label: string } => ({
  value,
  label: 'A deleted model',
})
</script>

<template>
  <NSelect
    v-model:value="id"
    :options="options"
    :fallback-option="deleted"
    :consistent-menu-width="false"
    placeholder="Choose a model"
  />
</template>
