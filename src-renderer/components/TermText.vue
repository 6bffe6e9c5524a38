<script setup lang="ts">
import { NTooltip } from 'naive-ui'
import { computed, ref } from 'vue'
import { withoutFlags } from '@shared/flag-wording'
import { withTerms } from '@shared/glossary'

/** Text with a tooltip on each glossary term, except on terms that already appear in the text `before`. */
const { text, before = '' } = defineProps<{ text: string; before?: string }>()
const pieces = computed(() => withTerms(withoutFlags(text), before))
const shown = ref(-1)
/** Matches a number with its unit, which must not be split over two lines. */
const unbroken = /(\d[\d.,]* (?:[nµm]?s|min|h|days|[kMGT]?B)\b)/
</script>

<template>
  <template v-for="(piece, i) in pieces" :key="i">
    <NTooltip v-if="piece.term" :show="shown === i" trigger="manual" style="max-width: 340px; pointer-events: none">
      <template #trigger>
        <span
          class="term"
          :aria-description="piece.term.meaning"
          @mouseenter="shown = i"
          @mouseleave="shown = -1"
          v-text="piece.text"
        />
      </template>
      <b>{{ piece.term.name }}.</b> {{ piece.term.meaning }}
    </NTooltip>
    <template v-else>
      <span v-for="(part, k) in piece.text.split(unbroken)" :key="k" :class="{ whole: k % 2 }" v-text="part" />
    </template>
  </template>
</template>

<style scoped>
.whole {
  white-space: nowrap;
}
.term {
  text-decoration: underline dotted color-mix(in srgb, currentColor 55%, transparent);
  text-underline-offset: 3px;
  cursor: help;
}
</style>
