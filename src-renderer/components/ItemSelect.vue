<script setup lang="ts">
import { NSelect } from 'naive-ui'
import { computed, watchEffect } from 'vue'
import type { Kind } from '@shared/studies'
import { distinctName } from '../state/item-names'
import { itemsOfKind } from '../state/project'

/** Chooses one saved item of a kind; the newest, until the user picks another. */
const id = defineModel<number | undefined>({ required: true })
const { kind } = defineProps<{ kind: Kind }>()
const options = computed(() => itemsOfKind(kind).map((item) => ({ label: distinctName(item), value: item.id })))

watchEffect(() => {
  if (!options.value.some(({ value }) => value === id.value)) id.value = options.value.at(-1)?.value
})
</script>

<template>
  <NSelect v-model:value="id" :options="options" :placeholder="`The project has no ${kind} yet`" />
</template>
