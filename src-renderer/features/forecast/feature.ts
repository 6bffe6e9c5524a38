import type { Feature } from '../feature'
import ForecastTool from './ForecastTool.vue'

export default {
  tools: [
    {
      id: 'forecast',
      label: 'Forecast',
      summary: 'When does my peak hour first miss its target, and what do I need by then?',
      group: 'Studies',
      offeredOn: ['trace', 'server', 'forecast'],
      component: ForecastTool,
    },
  ],
} satisfies Feature
