<script setup lang="ts">
/** Paragraphs in which each glossary term is explained the first time that it appears. */
import TermText from './TermText.vue'

defineProps<{ sentences: string[] }>()
</script>

<template>
  <div class="sentences">
    <p v-for="(sentence, i) in sentences" :key="i">
      <TermText :text="sentence" :before="sentences.slice(0, i).join(' ')" />
    </p>
  </div>
</template>

<style scoped>
.sentences {
  display: grid;
  gap: 6px;
  max-width: 125ch;
}
</style>
