/** The capacity study, and the quicker what-if study that redraws only its plots as the form changes. */
import { Refusal } from '@shared/refusal'
import {
  isFound,
  type CapacityAnswer,
  type CapacitySettings,
  type Needs,
  type Plan,
  type ReplayCheck,
  type WhatIf,
} from '@shared/studies/capacity/schema'
import { targetText } from '@shared/target'
import { asPoisson, type CapacityProblem } from '../../engine/studies/capacity/planner'
import type { TaskInput, TaskName, TaskOutput } from '../../jobs/tasks'
import type { Study } from '../study'
import type { StudyContext } from '../study-context'
import { fittingShare, modelWarnings, modelSourceOf, type ModelSource } from './capacity-source'

/** Runs the tasks of one study side by side, and counts them for the progress bar. */
class Tasks {
  private started = 0
  private finished = 0

  constructor(
    private readonly context: StudyContext,
    private readonly from = 0,
  ) {}

  run<Name extends TaskName>(name: Name, input: TaskInput<Name>): Promise<TaskOutput<Name>> {
    return this.counted(this.context.memoizedTask(name, input))
  }

  async counted<Value>(work: Promise<Value>): Promise<Value> {
    this.started++
    const value = await work
    const share = ++this.finished / Math.max(this.started, 8)
    this.context.report({ stage: 'Solving the queues', fraction: this.from + (1 - this.from) * share })
    return value
  }
}

/** Tasks are memoized on their input, so callers set the parts of the plan that a task ignores to fixed values. */
const changed = (problem: CapacityProblem, changes: Partial<Plan>): CapacityProblem => ({
  ...problem,
  plan: { ...problem.plan, ...changes },
})
const currentTraffic = { traffic: 1, growth: 'faster' } as const

type Prepared = { problem: CapacityProblem } & Pick<WhatIf, 'workload' | 'modelName' | 'floor' | 'warnings'>

async function prepare(tasks: Tasks, { model }: ModelSource, settings: CapacitySettings): Promise<Prepared> {
  const distributions = model ? { arrival: model.result.model, service: model.result.service.law } : settings.laws
  if (!distributions) throw new Refusal('There is no traffic to plan for; choose a model or a log.')
  const { plan, floor, warnings } = await tasks.run('planFor', { distributions, settings })
  return {
    problem: { ...distributions, plan },
    workload: model?.result.workload ?? null,
    modelName: model?.name ?? 'as given',
    floor,
    warnings: [...modelWarnings(model?.result, settings), ...warnings],
  }
}

async function whatIf(tasks: Tasks, { problem, ...prepared }: Prepared): Promise<WhatIf> {
  const anyLoad = changed(problem, currentTraffic)
  const [point, faster, added, poisson] = await Promise.all([
    tasks.run('plannedOutcome', problem),
    tasks.run('outcomesByLoad', anyLoad),
    tasks.run('outcomesByLoad', changed(anyLoad, { growth: 'added' })),
    tasks.run('outcomesByLoad', asPoisson(anyLoad)),
  ])
  return {
    ...prepared,
    plan: problem.plan,
    ...point,
    byLoad: { faster, added, poisson },
  }
}

async function byServers(tasks: Tasks, problem: CapacityProblem): Promise<CapacityAnswer['byServers']> {
  const anyServers = changed(problem, { servers: 1 })
  const [model, poisson] = await Promise.all(
    [anyServers, asPoisson(anyServers)].map((each) => tasks.run('outcomesByServers', each)),
  )
  return { model, poisson }
}

async function needs(tasks: Tasks, problem: CapacityProblem): Promise<Needs> {
  const [speed, servers, room] = await Promise.all([
    tasks.run('needOf', { ...changed(problem, { speed: 1 }), need: 'speed' }),
    tasks.run('needOf', { ...changed(problem, { servers: 1 }), need: 'servers' }),
    problem.plan.target.metric === 'loss'
      ? tasks.run('needOf', { ...changed(problem, { room: null }), need: 'room' })
      : null,
  ])
  return { speed, servers, room }
}

async function replayOf(
  context: StudyContext,
  { model, workload }: ModelSource,
  plan: Plan,
): Promise<ReplayCheck | null> {
  if (!model || !workload) return null
  const { seed } = model.settings.workload
  return context.memoizedTask('replayCheck', { workload: await workload(), plan, seed })
}

export const whatIfStudy: Study<'what-if'> = {
  title: 'Draw the capacity plots',
  transient: true,
  async run(context, settings) {
    const tasks = new Tasks(context)
    return {
      name: 'What if',
      result: await whatIf(tasks, await prepare(tasks, await modelSourceOf(context, settings), settings)),
    }
  },
}

export const capacityStudy: Study<'capacity'> = {
  title: 'Plan capacity',
  async run(context, settings) {
    const source = await modelSourceOf(context, settings)
    const tasks = new Tasks(context, source.model && settings.modelId === undefined ? fittingShare : 0)
    const prepared = await prepare(tasks, source, settings)
    const { problem } = prepared
    const anyLoad = changed(problem, currentTraffic)
    const claim = tasks.run('highestTraffic', asPoisson(anyLoad))
    const [faster, added, needed, replay, plots, curves, claimed, poissonNeeds, actual] = await Promise.all([
      tasks.run('highestTraffic', anyLoad),
      tasks.run('highestTraffic', changed(anyLoad, { growth: 'added' })),
      needs(tasks, problem),
      tasks.counted(replayOf(context, source, anyLoad.plan)),
      whatIf(tasks, prepared),
      byServers(tasks, problem),
      claim,
      needs(tasks, asPoisson(problem)),
      claim.then((found) =>
        isFound(found) ? tasks.run('outcomeOf', changed(anyLoad, { traffic: found.traffic })) : null,
      ),
    ])
    return {
      name: `Capacity for ${targetText(problem.plan.target)}`,
      settings: { ...settings, modelId: source.model?.id || undefined },
      result: {
        ...plots,
        byServers: curves,
        highest: { faster, added },
        ...needed,
        poisson: { highest: claimed, actual, ...poissonNeeds },
        replay,
      },
    }
  },
}
