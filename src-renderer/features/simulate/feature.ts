import type { Feature } from '../feature'
import SimulateTool from './SimulateTool.vue'

export default {
  tools: [
    {
      id: 'simulate',
      label: 'Simulate a trace',
      summary: 'What latency would the logged requests have had with other workers, queue limit or scheduling?',
      group: 'Studies',
      specialist: true,
      offeredOn: ['trace', 'simulation'],
      component: SimulateTool,
    },
  ],
} satisfies Feature
