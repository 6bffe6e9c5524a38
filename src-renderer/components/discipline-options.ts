import type { Discipline } from '@shared/scenario/simulation'

export const disciplineOptions: { value: Discipline; label: string }[] = [
  { value: 'fcfs', label: 'First come, first served' },
  { value: 'ps', label: 'Processor sharing' },
  { value: 'srpt', label: 'Shortest remaining time first (SRPT)' },
  { value: 'priority', label: 'Priority classes' },
]
