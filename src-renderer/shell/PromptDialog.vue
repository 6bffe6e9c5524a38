<script setup lang="ts">
import { NButton, NInput } from 'naive-ui'
import { computed, ref } from 'vue'
import DialogBox from './DialogBox.vue'
import type { Answer, Prompt } from './prompt'

const { prompt } = defineProps<{ prompt: Prompt }>()
const emit = defineEmits<{ answer: [answer: Answer | null] }>()

const name = ref(prompt.name ?? '')
const incomplete = computed(() => prompt.name !== undefined && name.value.trim() === '')
const main = prompt.actions[prompt.actions.length - 1]

function answer(action: string): void {
  if (!incomplete.value) emit('answer', { action, name: name.value })
}
</script>

<template>
  <DialogBox :title="prompt.title" :width="520" @close="emit('answer', null)">
    <p v-if="prompt.text">{{ prompt.text }}</p>
    <ul v-if="prompt.list?.length">
      <li v-for="(line, i) in prompt.list" :key="i">{{ line }}</li>
    </ul>
    <NInput
      v-if="prompt.name !== undefined"
      v-model:value="name"
      :maxlength="200"
      placeholder=""
      :input-props="{ 'aria-label': 'Name' }"
      @focus="($event.target as HTMLInputElement).select()"
      @keydown.enter.prevent="answer(main)"
    />
    <template #actions>
      <NButton @click="emit('answer', null)">Cancel</NButton>
      <NButton
        v-for="action in prompt.actions"
        :key="action"
        :type="action !== main ? 'default' : prompt.danger ? 'error' : 'primary'"
        :disabled="incomplete"
        @click="answer(action)"
      >
        {{ action }}
      </NButton>
    </template>
  </DialogBox>
</template>

<style scoped>
ul {
  max-height: 200px;
  margin: 0;
  padding-left: 20px;
  overflow-y: auto;
}
</style>
