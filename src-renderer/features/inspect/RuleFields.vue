<script setup lang="ts">
/** Filters and classes, one rule a row. */
import { NButton, NInput, NSelect } from 'naive-ui'
import { computed } from 'vue'
import { classFields, type ImportSettings } from '@shared/import-settings'
import IconButton from '../../components/IconButton.vue'
import { CloseIcon } from '../../components/icons'
import QuantityField from '../../components/QuantityField.vue'
import { optionsOf, type RuleRow } from './import-form'

const rows = defineModel<RuleRow[]>('rows', { required: true })
const classBy = defineModel<ImportSettings['classBy'] | null>('classBy', { required: true })
const { columns } = defineProps<{ columns: string[] }>()
const classOptions = computed(() =>
  [...new Set([...classFields, ...columns])].map((value) => ({ value, label: `Label by ${value}` })),
)
const actions = optionsOf({ only: 'Keep only', except: 'Leave out', class: 'Label as' })
const texts = { path: 'Path: /api/*, *.png', method: 'Method: GET', status: 'Status: 2xx' }
const sizes = { minSize: 'Min bytes', maxSize: 'Max bytes' }
const named = (label: string): Record<string, string> => ({ 'aria-label': label.split(':')[0] })

const sizeProblem = ({ minSize = 0, maxSize = Infinity }: RuleRow['rule']): string | null =>
  maxSize < minSize ? 'This is below the min, so no request would match.' : null

/** A field keeps its typed text, so it must stay with its row when an earlier row is removed. */
const keys = new WeakMap<RuleRow, symbol>()
function keyOf(row: RuleRow): symbol | undefined {
  if (!keys.has(row)) keys.set(row, Symbol())
  return keys.get(row)
}

function add(action: RuleRow['action']): void {
  rows.value = [...rows.value, { action, name: '', rule: {} }]
}
</script>

<template>
  <div v-for="(row, k) in rows" :key="keyOf(row)" class="row rule" role="group" :aria-label="`Rule ${k + 1}`">
    <NSelect v-model:value="row.action" :options="actions" class="short" />
    <NInput
      v-if="row.action === 'class'"
      v-model:value="row.name"
      placeholder="Name"
      :input-props="named('Name')"
      class="short"
    />
    <NInput
      v-for="(label, part) in texts"
      :key="part"
      v-model:value="row.rule[part]"
      :placeholder="label"
      :input-props="named(label)"
      :class="part === 'path' ? 'long' : 'short'"
    />
    <QuantityField
      v-for="(label, part) in sizes"
      :key="part"
      v-model="row.rule[part]"
      kind="size"
      :label="label"
      :placeholder="label"
      :problem="part === 'maxSize' ? sizeProblem(row.rule) : null"
      optional
      bare
      class="short"
    />
    <IconButton :icon="CloseIcon" label="Remove this rule" @click="rows = rows.toSpliced(k, 1)" />
  </div>
  <div class="row">
    <NButton @click="add('except')">Add a filter</NButton>
    <NButton @click="add('class')">Add a class</NButton>
    <NSelect
      v-model:value="classBy"
      :options="classOptions"
      :consistent-menu-width="false"
      filterable
      tag
      placeholder="Label by a field"
      clearable
      style="width: 180px"
    />
    <span class="hint"
      >The project keeps no path. Classes whose values could name people or machines are numbered.</span
    >
  </div>
</template>

<style scoped>
.rule {
  align-items: flex-start;
}
.row > .short {
  width: 116px;
}
.row > .long {
  flex: 1 1 160px;
  width: auto;
}
</style>
