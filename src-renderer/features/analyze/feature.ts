import type { Feature } from '../feature'
import AnalyzeView from './AnalyzeView.vue'
import AnalyzeWizard from './AnalyzeWizard.vue'

export default {
  tools: [
    {
      id: 'analyze',
      label: 'Analyse',
      summary: 'Where is the latency knee as traffic grows, and which model can be trusted?',
      group: 'Models',
      offeredOn: ['trace', 'model'],
      component: AnalyzeWizard,
    },
  ],
  views: { comparison: AnalyzeView },
} satisfies Feature
