<script setup lang="ts">
/** A table that sorts by a click on a heading, and whose rows can be picked. `pick` gives the row's place in `table`. */
import { computed, shallowRef } from 'vue'
import { tableCsv } from '@shared/csv'
import { formatCell, type Cell, type Table } from '@shared/presentation'
import { downloadCsv } from '../../components/download'
import IconButton from '../../components/IconButton.vue'
import { SaveIcon } from '../../components/icons'

const { table, picked = false } = defineProps<{
  table: Table
  /** What a click on a row does. */
  action: string
  /** Whether the rows that are shown were picked already. */
  picked?: boolean
}>()
const emit = defineEmits<{ pick: [row: number] }>()

const order = shallowRef<{ label: string; rising: boolean } | null>(null)
const valueOf = (cell: Cell): string | number => (typeof cell === 'object' ? cell?.value : cell) ?? -Infinity

const rows = computed(() => {
  const placed = table.rows.map((cells, place) => ({ cells, place }))
  const column = table.columns.findIndex(({ label }) => label === order.value?.label)
  if (column < 0) return placed
  const sign = order.value?.rising ? 1 : -1
  return placed.sort((one, other) => {
    const [a, b] = [one, other].map(({ cells }) => valueOf(cells[column]))
    if (typeof a === 'string') return sign * a.localeCompare(String(b), 'en', { numeric: true })
    return sign * (a - Number(b)) || 0
  })
})

/** Names start from A, and numbers from the largest. */
function sortBy({ label, unit }: Table['columns'][number]): void {
  order.value = { label, rising: order.value?.label === label ? !order.value.rising : !unit }
}
const sortOf = (label: string): 'ascending' | 'descending' | undefined =>
  order.value?.label === label ? (order.value.rising ? 'ascending' : 'descending') : undefined
</script>

<template>
  <section class="card">
    <header class="card-head">
      <h3>
        {{ table.title }} <span class="hint">{{ action }}</span>
      </h3>
      <slot />
      <IconButton
        :icon="SaveIcon"
        label="Download as CSV"
        @click="downloadCsv(table.title, tableCsv(table.forFiles ?? table))"
      />
    </header>
    <div class="scroll">
      <table :aria-label="table.title">
        <thead>
          <tr>
            <th
              v-for="column in table.columns"
              :key="column.label"
              scope="col"
              :class="{ number: column.unit }"
              :aria-sort="sortOf(column.label)"
            >
              <button type="button" class="plain" @click="sortBy(column)">{{ column.label }}</button>
            </th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="{ cells, place } in rows" :key="place" :class="{ picked }" @click="emit('pick', place)">
            <td v-for="(cell, j) in cells" :key="j" :class="{ number: table.columns[j].unit }">
              <button v-if="j === 0" type="button" class="plain name">{{ formatCell(cell) }}</button>
              <template v-else>{{ formatCell(cell, table.columns[j].unit) }}</template>
            </td>
          </tr>
        </tbody>
      </table>
    </div>
  </section>
</template>

<style scoped src="../../components/table.css" />
<style scoped>
h3 .hint {
  margin-left: 8px;
  font-weight: 400;
}
.scroll {
  max-height: 332px;
  overflow: auto;
}
th[aria-sort] {
  color: var(--ink);
}
th[aria-sort='ascending'] button::after {
  content: ' ↑' / '';
}
th[aria-sort='descending'] button::after {
  content: ' ↓' / '';
}
tbody tr {
  cursor: pointer;
}
tbody tr.picked {
  background: var(--chosen);
}
.name {
  color: var(--accent);
  overflow-wrap: anywhere;
}
.name:hover {
  background: none;
}
.number {
  width: 68px;
  white-space: nowrap;
}
@media (max-width: 1100px) {
  th.number {
    white-space: normal;
  }
}
</style>
