import type { Feature } from '../feature'
import AnalyzeView from './AnalyzeView.vue'
import AnalyzeWizard from './AnalyzeWizard.vue'

export default {
  tools: [
    {
      id: 'analyze',
      label: 'Analyse',
      summary: 'What is the server, where is its latency knee, and which traffic model can be trusted?',
      group: 'Models',
      offeredOn: ['trace', 'model'],
      component: AnalyzeWizard,
    },
  ],
  views: { comparison: AnalyzeView },
} satisfies Feature
