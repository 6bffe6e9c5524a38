import type { SchedulingSettings } from '@shared/studies/scheduling/schema'

export interface PriorityForm extends Pick<SchedulingSettings, 'preemptive' | 'classCount'> {
  /** Null until the user's own boundaries are typed. */
  classes: SchedulingSettings['classes'] | null
}

export const priorityDefaults: PriorityForm = { preemptive: true, classes: 'fastest', classCount: 4 }
