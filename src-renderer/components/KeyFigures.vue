<script setup lang="ts">
/** The figures of an answer, large, each marked with where it comes from. */
import { basisMeanings, formatCell, type KeyFigure } from '@shared/presentation'

defineProps<{ figures: KeyFigure[] }>()
</script>

<template>
  <ul class="figures" aria-label="Key figures">
    <li v-for="({ label, value, detail, basis }, i) in figures" :key="i">
      <p class="hint">{{ label }}</p>
      <p class="line">
        <span class="value">{{ formatCell(value) }}</span>
        <span class="basis" :class="basis" :title="basisMeanings[basis]">{{ basis }}</span>
      </p>
      <p v-if="detail" class="hint">{{ detail }}</p>
    </li>
  </ul>
</template>

<style scoped>
.figures {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(150px, 1fr));
  gap: 8px 16px;
  margin: 0;
  padding: 0;
  list-style: none;
}
.line {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 0 8px;
}
.value {
  font-size: 24px;
  font-weight: 650;
  font-variant-numeric: tabular-nums;
  line-height: 1.25;
}
.basis {
  padding: 0 7px;
  border: 1px solid;
  border-radius: 9px;
  font-size: 11px;
  cursor: help;
}
.measured {
  color: var(--soft);
}
.learned {
  color: var(--accent);
}
.assumed {
  border-style: dashed;
  color: var(--caution);
}
</style>
