import type { Feature } from '../feature'
import SimulateTool from './SimulateTool.vue'

export default {
  tools: [
    {
      id: 'simulate',
      label: 'Simulate a trace',
      summary: 'What would the logged requests have met with other servers, room or order of service?',
      group: 'Studies',
      offeredOn: ['trace', 'simulation'],
      component: SimulateTool,
    },
  ],
} satisfies Feature
