/** The inspect study: what a log holds. Its results are described in `trace.ts` and `trace-profile.ts`. */
import { z } from 'zod'
import { workloadSelectionSchema } from '../../workload'

export const profileSettingsSchema = z.object({ workload: workloadSelectionSchema })
