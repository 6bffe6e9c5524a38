import type { Feature } from '../feature'
import HeavyTailsTool from './HeavyTailsTool.vue'

export default {
  tools: [
    {
      id: 'heavy-tails',
      label: 'Heavy tails',
      summary: 'What do a few huge requests do to everyone else, and what does a model with a cut-off tail miss?',
      group: 'Studies',
      specialist: true,
      offeredOn: ['trace', 'model', 'comparison', 'heavy-tails'],
      component: HeavyTailsTool,
    },
  ],
} satisfies Feature
