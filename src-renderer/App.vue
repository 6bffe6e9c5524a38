<script setup lang="ts">
import { NAlert, NConfigProvider, NDialogProvider, NMessageProvider } from 'naive-ui'
import { ref, watch, watchEffect } from 'vue'
import ShowFileButtons from './components/ShowFileButtons.vue'
import { listenForCommands, overlay } from './shell/commands'
import DropTarget from './shell/DropTarget.vue'
import FilePicker from './shell/FilePicker.vue'
import FindDialog from './shell/FindDialog.vue'
import HelpDialog from './shell/HelpDialog.vue'
import MainArea from './shell/MainArea.vue'
import { openPrompt } from './shell/prompt'
import PromptDialog from './shell/PromptDialog.vue'
import SideBar from './shell/SideBar.vue'
import TopBar from './shell/TopBar.vue'
import { widgetTheme } from './shell/widget-theme'
import { api, disconnected, silent } from './state/connection'
import { go, place, placeInHistory, type Place } from './state/navigation'
import { notices } from './state/notices'
import { openPicker } from './state/paths'
import { jobs, loadProject, project, traceOf } from './state/project'
import { currentSelection } from './state/selection'
import { fontFamily, themeChoice } from './state/theme'

const ready = ref(false)

/** A project opens on the latest analysis of its current trace. */
function frontPage(): Place {
  const items = project.value.items.filter((each) => traceOf(each)?.id === currentSelection.value?.traceId)
  const item = items.findLast(({ kind }) => kind === 'comparison') ?? items.at(-1)
  return item ? { page: 'item', id: item.id } : { page: 'start' }
}

async function begin(): Promise<void> {
  themeChoice.value = await api.theme()
  await loadProject()
  const job = [...jobs.values()].findLast(({ state, save }) => save && state === 'running')
  go(placeInHistory() ?? (job ? { page: 'job', id: job.id } : frontPage()), { replace: true })
  watch(
    () => project.value.opening,
    () => go(frontPage(), { replace: true }),
    { flush: 'sync' },
  )
  listenForCommands()
  ready.value = true
}

document.body.style.fontFamily = fontFamily
watchEffect(() => (document.title = `${project.value.name} – Caudal`))
void begin()
</script>

<template>
  <NConfigProvider v-bind="widgetTheme" abstract preflight-style-disabled>
    <div v-if="silent && !disconnected" class="silent" role="alert">
      <NAlert type="warning" title="Caudal is not answering">
        The tunnel or the network may be down. Jobs go on, and are saved as they finish. This page carries on when the
        link is back; if you open a new tunnel, reload it.
      </NAlert>
    </div>
    <div v-if="disconnected" class="disconnected stack" role="alert">
      <h1>This page has no connection to Caudal</h1>
      <p>
        Caudal has stopped, the tunnel has closed, or this address is from an earlier launch. All finished work is
        saved. Reload the page, or run <code>caudal serve</code> and open the address that it prints.
      </p>
    </div>
    <NMessageProvider v-else-if="ready">
      <NDialogProvider>
        <div class="frame">
          <SideBar />
          <TopBar />
          <MainArea :key="`${project.opening} ${JSON.stringify(place)}`" :place="place" />
        </div>
        <DropTarget />
        <FilePicker v-if="openPicker" :key="openPicker.title" :request="openPicker" @done="openPicker.done" />
        <PromptDialog v-if="openPrompt" :key="openPrompt.title" :prompt="openPrompt" @answer="openPrompt.answer" />
        <FindDialog v-if="overlay === 'find'" @close="overlay = null" />
        <HelpDialog v-if="overlay === 'help'" @close="overlay = null" />
        <div class="notices stack" aria-live="polite">
          <div v-for="notice in notices" :key="notice.text">
            <NAlert :type="notice.type" closable @close="notices.delete(notice)">
              {{ notice.text }}
              <ShowFileButtons v-if="notice.file" :path="notice.file" />
            </NAlert>
          </div>
        </div>
      </NDialogProvider>
    </NMessageProvider>
  </NConfigProvider>
</template>

<style scoped>
.frame {
  display: grid;
  grid-template: 46px minmax(0, 1fr) / clamp(236px, 18vw, 320px) minmax(0, 1fr);
  min-width: 900px;
  height: 100vh;
}
.disconnected {
  max-width: 560px;
  margin: 25vh auto 0;
}
.silent {
  position: fixed;
  top: 8px;
  left: 50%;
  z-index: 4001;
  width: 620px;
  translate: -50%;
}
.notices {
  position: fixed;
  right: 24px;
  bottom: 20px;
  z-index: 4000;
  gap: 8px;
  width: 460px;
  overflow-wrap: anywhere;
}
.silent,
.notices > div {
  border-radius: 6px;
  background: var(--paper);
  box-shadow: 0 4px 18px #0003;
  animation: appear 0.15s;
}
</style>
