import type { Feature } from '../feature'
import SurgeTool from './SurgeTool.vue'

export default {
  tools: [
    {
      id: 'surge',
      label: 'Follow a surge',
      summary:
        'If traffic triples for a while, how high do latency and the queue get, how many requests are rejected, and when is it over?',
      group: 'Studies',
      offeredOn: ['trace', 'model', 'comparison', 'surge'],
      component: SurgeTool,
    },
  ],
} satisfies Feature
