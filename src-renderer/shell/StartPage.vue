<script setup lang="ts">
import { NButton } from 'naive-ui'
import { DropIcon, LockIcon } from '../components/icons'
import { project } from '../state/project'
import { run } from './commands'
import RecentProjects from './RecentProjects.vue'
import { openTool, toolGroups } from './tool-groups'

const studies = toolGroups.flatMap((group) => (group.name === 'Studies' ? group.tools : []))
const tools = studies.filter(({ specialist }) => !specialist)
const more = studies.filter(({ specialist }) => specialist)
</script>

<template>
  <div class="stack start">
    <header>
      <h1>How will your service cope with more traffic?</h1>
      <p class="soft">
        Caudal reads a request log, shows its latency, learns the server behind it and predicts its headroom. It checks
        each prediction against the log, so you know how far to trust it.
      </p>
    </header>
    <div class="entry-points">
      <section class="card drop" aria-label="Drop zone">
        <DropIcon class="picture" />
        <h2>Drop a log here</h2>
        <p class="soft">Web server and load balancer logs, load test results, packet captures, CSV or JSON lines</p>
        <div class="row">
          <NButton type="primary" :disabled="project.readOnly" @click="run.analyse">Choose a log…</NButton>
          <NButton :disabled="project.readOnly" @click="run.sample">Try the sample</NButton>
        </div>
        <p class="hint row"><LockIcon class="icon" /> Caudal works offline, and keeps no address, URL or user name.</p>
      </section>
      <RecentProjects />
    </div>
    <template v-if="tools.length">
      <h2>Studies</h2>
      <div class="tools">
        <a v-for="tool in tools" :key="tool.id" class="plain card" href="#" @click.prevent="openTool(tool)">
          <span class="strong">{{ tool.label }}</span>
          <span class="hint">{{ tool.summary }}</span>
        </a>
      </div>
      <p class="row more">
        <span class="soft">More studies:</span>
        <a v-for="tool in more" :key="tool.id" href="#" :title="tool.summary" @click.prevent="openTool(tool)">
          {{ tool.label }}
        </a>
      </p>
    </template>
  </div>
</template>

<style scoped>
.start {
  max-width: 1100px;
  margin: 0 auto;
}
h1 {
  margin: 4px 0;
  font-size: 25px;
}
header p {
  max-width: 88ch;
}
.entry-points {
  display: grid;
  grid-template-columns: 3fr 2fr;
  gap: 14px;
  margin-bottom: 6px;
}
.drop {
  display: grid;
  place-content: center;
  justify-items: center;
  gap: 10px;
  min-height: 256px;
  border: 1.5px dashed color-mix(in srgb, var(--accent) 55%, var(--line));
  text-align: center;
}
.drop .soft {
  max-width: 48ch;
}
.drop .hint {
  gap: 4px;
  margin-top: 6px;
}
.picture {
  width: 40px;
  color: var(--accent);
}
.tools {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(230px, 1fr));
  gap: 10px;
}
.more {
  gap: 4px 18px;
}
.tools a {
  display: grid;
  align-content: start;
  padding: 10px 14px;
}
.tools a:hover {
  border-color: var(--accent);
  background: var(--paper);
}
</style>
