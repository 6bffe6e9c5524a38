import type { Feature } from '../feature'
import LikelihoodTool from './LikelihoodTool.vue'

export default {
  tools: [
    {
      id: 'likelihood',
      label: 'Score a model',
      summary: 'How likely does a given MAP or PH find the interarrival times of a trace?',
      group: 'Models',
      specialist: true,
      offeredOn: ['trace', 'model', 'likelihood'],
      component: LikelihoodTool,
    },
  ],
} satisfies Feature
