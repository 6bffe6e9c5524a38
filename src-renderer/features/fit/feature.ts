import type { Feature } from '../feature'
import AggregationWizard from './AggregationWizard.vue'
import ControlStatesWizard from './ControlStatesWizard.vue'

export default {
  tools: [
    {
      id: 'aggregation',
      label: 'Fit interarrival times',
      summary: 'Aggregate the interarrival times into bins, and fit a PH distribution or a MAP to them.',
      group: 'Models',
      offeredOn: ['trace'],
      component: AggregationWizard,
    },
    {
      id: 'control-states',
      label: 'Fit control states',
      summary: 'Which levels of activity does the traffic move between, and for how long?',
      group: 'Models',
      offeredOn: ['trace'],
      component: ControlStatesWizard,
    },
  ],
} satisfies Feature
