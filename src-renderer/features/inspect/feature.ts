import type { Feature } from '../feature'
import ImportWizard from './ImportWizard.vue'
import TraceView from './TraceView.vue'

export default {
  tools: [
    {
      id: 'inspect',
      label: 'Inspect a log',
      summary: 'Import a log: see how it is read, then filter it, label its requests and keep it as a trace.',
      group: 'Traces',
      offeredOn: [],
      component: ImportWizard,
    },
  ],
  views: { trace: TraceView },
} satisfies Feature
