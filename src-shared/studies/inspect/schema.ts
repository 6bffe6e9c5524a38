/** The inspect study: what a log holds. Its results are described in `trace.ts`, `overview.ts` and `trace-profile.ts`. */
import { z } from 'zod'
import { overviewFilterSchema, type Overview, type OverviewFilter } from '../../overview'
import { workloadSelectionSchema } from '../../workload'

export const profileSettingsSchema = z.object({ workload: workloadSelectionSchema })

/** Of the selection, only the trace, the window and the node count. A node in the filter takes the place of that one. */
export const overviewSettingsSchema = z.object({
  workload: workloadSelectionSchema.prefault({}),
  filter: overviewFilterSchema.prefault({}),
})

export interface TraceOverview extends Overview {
  /** The filter that was applied. */
  filter: OverviewFilter
}
