import type { Feature } from '../feature'
import ImportWizard from './ImportWizard.vue'
import TraceView from './TraceView.vue'

export default {
  tools: [
    {
      id: 'inspect',
      label: 'Import a log',
      summary: 'See how a log is read, then filter it, label its requests and keep it as a trace.',
      group: 'Traces',
      offeredOn: [],
      component: ImportWizard,
    },
  ],
  views: { trace: TraceView },
} satisfies Feature
