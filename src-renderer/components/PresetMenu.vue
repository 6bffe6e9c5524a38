<script setup lang="ts" generic="Preset extends { label: string }">
import { NButton } from 'naive-ui'
import { MenuIcon } from './icons'
import MenuButton from './MenuButton.vue'

const { presets } = defineProps<{ presets: Record<string, Preset> }>()
const emit = defineEmits<{ choose: [preset: Preset] }>()
const entries = Object.values(presets).map((preset) => ({
  label: preset.label,
  run: () => emit('choose', structuredClone(preset)),
}))
</script>

<template>
  <MenuButton v-slot="{ trigger }" :entries="entries">
    <NButton icon-placement="right" block v-bind="trigger">
      <template #icon><MenuIcon /></template>
      Start from an example
    </NButton>
  </MenuButton>
</template>
