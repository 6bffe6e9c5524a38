/** What the parts of the capacity study share. */
import type { CapacitySettings, Plan, WhatIf } from '@shared/studies/capacity/schema'
import type { CapacityProblem } from '../../engine/studies/capacity/problem'
import type { ColumnsRef, WorkloadRef } from '../../jobs/references'
import type { TaskInput, TaskName, TaskOutput } from '../../jobs/tasks'
import type { StudyContext } from '../study-context'

export type Problem = CapacityProblem<ColumnsRef, WorkloadRef>

export interface Prepared extends Pick<WhatIf, 'workload' | 'modelName' | 'floor' | 'warnings' | 'assumed'> {
  problem: Problem
  /** The same problem answered by replay, when `problem` rests on a traffic model and the project holds the log. */
  replayed: Problem | null
  /** What to save as the study's settings. */
  settings: CapacitySettings
  /** The share of the progress bar that is used up. */
  progress: number
}

/** Runs the tasks of one study side by side, and counts them for the progress bar. */
export class Tasks {
  private started = 0
  private finished = 0

  constructor(
    private readonly context: StudyContext,
    private readonly from = 0,
  ) {}

  async run<Name extends TaskName>(name: Name, input: TaskInput<Name>): Promise<TaskOutput<Name>> {
    this.started++
    const value = await this.context.memoizedTask(name, input)
    const share = ++this.finished / Math.max(this.started, 8)
    this.context.report({ stage: 'Working out the latencies', fraction: this.from + (1 - this.from) * share })
    return value
  }
}

/** Tasks are memoized on their input, so callers set the parts of the plan that a task ignores to fixed values. */
export const changed = (problem: Problem, changes: Partial<Plan>): Problem => ({
  ...problem,
  plan: { ...problem.plan, ...changes },
})
