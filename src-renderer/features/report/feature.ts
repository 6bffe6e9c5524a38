import { allKinds } from '@shared/studies'
import type { Feature } from '../feature'
import ReportTool from './ReportTool.vue'

export default {
  tools: [
    {
      id: 'report',
      label: 'PDF report',
      summary: 'The findings on one page for a manager, then the evidence behind them.',
      group: 'Share',
      offeredOn: allKinds,
      component: ReportTool,
    },
  ],
} satisfies Feature
