/** What the parts of the capacity study share. */
import type { CapacitySettings, Plan, WhatIf } from '@shared/studies/capacity/schema'
import type { CapacityProblem } from '../../engine/studies/capacity/problem'
import type { ColumnsRef, WorkloadRef } from '../../jobs/references'
import type { TaskInput, TaskName, TaskOutput } from '../../jobs/tasks'
import { digestOf } from '../memoize'
import type { StudyContext } from '../study-context'

export type Problem = CapacityProblem<ColumnsRef, WorkloadRef>

export interface Prepared extends Pick<WhatIf, 'workload' | 'modelName' | 'floor' | 'warnings' | 'assumed'> {
  problem: Problem
  /** The same problem answered by replay, if the project holds the log and `problem` is not on a learned server's own log. */
  replayed: Problem | null
  /** What to save as the study's settings. */
  settings: CapacitySettings
  /** The share of the progress bar that is used up. */
  progress: number
}

/** What a study can plan with, before any traffic model is fitted. */
export interface Source {
  /** Replay of the log with stated or assumed service times. Null without the log, and on a learned server. */
  fromLog: Prepared | null
  /** Whether the user chose a traffic model that suits the plan. If not, replay draws the plots. */
  isModelChosen: boolean
  /** Fits the traffic model if the plan needs one. */
  complete(options: FitWishes): Promise<Prepared>
}

export interface FitWishes {
  /** Take a model that was tuned for other workers, and say so, if that saves a fit. */
  anyWorkers?: boolean
  /** Work for the other processes, which starts only if a model is fitted. */
  meanwhile?(): Promise<unknown>
}

/** Runs the tasks of one study side by side, each of them once, and counts them for the progress bar. */
export class Tasks {
  private readonly outputs = new Map<string, Promise<unknown>>()
  private running = 0
  private finished = 0
  private from?: number

  constructor(private readonly context: StudyContext) {}

  /** From now on, the tasks fill the progress bar from this share to its end. */
  countFrom(share: number): void {
    this.from = share
    this.finished = 0
  }

  run<Name extends TaskName>(name: Name, input: TaskInput<Name>): Promise<TaskOutput<Name>> {
    const key = digestOf([name, input])
    const output = this.outputs.get(key) ?? this.start(name, input)
    this.outputs.set(key, output)
    return output as Promise<TaskOutput<Name>>
  }

  private async start<Name extends TaskName>(name: Name, input: TaskInput<Name>): Promise<TaskOutput<Name>> {
    this.running++
    const value = await this.context.memoizedTask(name, input)
    this.running--
    // One more is counted, as the last answers start tasks of their own.
    const share = ++this.finished / (this.finished + this.running + 1)
    if (this.from !== undefined)
      this.context.report({ stage: 'Working out the latencies', fraction: this.from + (1 - this.from) * share })
    return value
  }
}

/** Tasks are memoized on their input, so callers set the parts of the plan that a task ignores to fixed values. */
export const changed = (problem: Problem, changes: Partial<Plan>): Problem => ({
  ...problem,
  plan: { ...problem.plan, ...changes },
})

export const currentTraffic = { traffic: 1, growth: 'faster' } as const

export const isClosed = ({ server }: Problem): boolean => Boolean(server?.learned.closed)
