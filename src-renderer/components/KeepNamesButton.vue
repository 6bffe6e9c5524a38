<script setup lang="ts">
/** Saves a trace's endpoint names in the project, after showing every one of them; or removes them again. */
import { NButton } from 'naive-ui'
import { computed, ref } from 'vue'
import DialogBox from '../shell/DialogBox.vue'
import { api } from '../state/connection'
import { notify, notifyFailure } from '../state/notices'
import { endpointNamesOf } from '../state/present-named'
import { headerOf, project } from '../state/project'

const { traceId } = defineProps<{ traceId: number }>()

const names = computed(() => endpointNamesOf(headerOf(traceId)) ?? [])
const isKept = computed(() => traceId in project.value.keptNames)
const asking = ref(false)

async function confirm(): Promise<void> {
  const keep = !isKept.value
  asking.value = false
  try {
    await api.keepEndpointNames(traceId, keep)
    notify(keep ? 'The project now keeps these names.' : 'The names are gone from the project file.')
  } catch (error) {
    notifyFailure(error)
  }
}
</script>

<template>
  <template v-if="names.length > 0 && !project.readOnly">
    <NButton size="small" @click="asking = true">{{ isKept ? 'Forget these names' : 'Keep these names' }}</NButton>
    <DialogBox
      v-if="asking"
      :title="isKept ? 'Forget the endpoint names' : 'Keep the endpoint names'"
      :width="600"
      @close="asking = false"
    >
      <p v-if="isKept">
        They are erased from the project file, and stay on the screen until Caudal stops. Reports, exports and copies
        that you have already made still hold them.
      </p>
      <p v-else>
        These names go into the project, its reports and its exports, but never into shared models. They come from the
        log's URLs, so check that none names a person or a customer.
      </p>
      <ol class="names" aria-label="Endpoint names" tabindex="0">
        <li v-for="(name, i) in names" :key="i">{{ name }}</li>
      </ol>
      <template #actions>
        <NButton @click="asking = false">Cancel</NButton>
        <NButton type="primary" @click="confirm">{{ isKept ? 'Forget' : 'Keep' }}</NButton>
      </template>
    </DialogBox>
  </template>
</template>

<style scoped>
.names {
  max-height: 45vh;
  margin: 0;
  padding: 8px 12px 8px 44px;
  overflow-y: auto;
  border: 1px solid var(--line);
  border-radius: 6px;
}
</style>
