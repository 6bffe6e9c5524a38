/** The capacity study, and the quicker what-if study that redraws only its plots as the form changes. */
import { checkedByReplay } from '@shared/studies/capacity/checked'
import {
  headroomOf,
  isFound,
  targetsOf,
  type CapacityAnswer,
  type Needs,
  type SearchResult,
  type WhatIf,
} from '@shared/studies/capacity/schema'
import { wouldShowLimit } from '@shared/studies/server/wording'
import { goalText } from '@shared/studies/capacity/wording'
import { asPoisson } from '../../engine/studies/capacity/problem'
import type { Study } from '../study'
import { prepare } from './capacity-source'
import { changed, Tasks, type Prepared, type Problem } from './capacity-tasks'

const currentTraffic = { traffic: 1, growth: 'faster' } as const

const isClosed = ({ server }: Problem): boolean => Boolean(server?.learned.closed)

/** `withChecks` adds each target's error budget. */
async function whatIf(tasks: Tasks, prepared: Prepared, withChecks: boolean): Promise<WhatIf> {
  const { problem, replayed, workload, modelName, floor, warnings, assumed } = prepared
  const anyLoad = changed(problem, currentTraffic)
  const byUsers = isClosed(problem) && tasks.run('outcomesByUsers', problem)
  const isReplayed = !problem.server && (problem.plan.growth === 'faster' || problem.plan.traffic === 1)
  const [point, targetChecks, faster, added, poisson] = await Promise.all([
    tasks.run('plannedOutcome', problem),
    withChecks && !assumed?.serviceTime ? tasks.run('targetChecks', (isReplayed && replayed) || problem) : undefined,
    byUsers || tasks.run('outcomesByLoad', anyLoad),
    byUsers ? [] : tasks.run('outcomesByLoad', changed(anyLoad, { growth: 'added' })),
    tasks.run('outcomesByLoad', asPoisson(anyLoad)),
  ])
  const byLoad = { faster, added, poisson }
  const modelled = problem.server?.modelled
  return { workload, modelName, modelled, floor, warnings, assumed, plan: problem.plan, ...point, targetChecks, byLoad }
}

async function needs(tasks: Tasks, problem: Problem, withRange: boolean): Promise<Needs> {
  const { plan, server } = problem
  const [speed, servers, room, nodes] = await Promise.all([
    tasks.run('needOf', { ...changed(problem, { speed: 1 }), need: 'speed', withRange }),
    tasks.run('needOf', { ...changed(problem, { servers: 1 }), need: 'servers', withRange }),
    targetsOf(plan).some(({ metric }) => metric === 'loss')
      ? tasks.run('needOf', { ...changed(problem, { room: null }), need: 'room' })
      : null,
    plan.nodes && !server?.learned.best.shared && !plan.workersSupposed && withRange
      ? tasks.run('needOf', { ...problem, need: 'nodes' })
      : undefined,
  ])
  return { speed, servers, room, nodes }
}

/** The searches again with Poisson arrivals, which for a closed load test come at the rate that its planned users send. */
async function underPoisson(
  tasks: Tasks,
  problem: Problem,
): Promise<{ poisson: CapacityAnswer['poisson']; byServers: CapacityAnswer['byServers']['poisson'] }> {
  const closedRate = isClosed(problem) && (await tasks.run('outcomeOf', problem)).rate
  const open = asPoisson(closedRate ? changed(problem, { traffic: closedRate / problem.plan.rate }) : problem)
  const [highest, needed, byServers] = await Promise.all([
    tasks.run('highestTraffic', { ...changed(open, currentTraffic), withRange: false }),
    needs(tasks, open, false),
    tasks.run('outcomesByServers', changed(open, { servers: 1 })),
  ])
  const there = isFound(highest) && !closedRate && changed(problem, { ...currentTraffic, traffic: highest.traffic })
  return { poisson: { highest, actual: there ? await tasks.run('outcomeOf', there) : null, ...needed }, byServers }
}

const highestOf = (tasks: Tasks, problem: Problem): Promise<SearchResult> =>
  tasks.run('highestTraffic', { ...changed(problem, { traffic: 1 }), withRange: false })

async function plannedAndHighest(tasks: Tasks, problem: Problem): Promise<NonNullable<CapacityAnswer['unchanged']>> {
  const [planned, highest] = await Promise.all([tasks.run('outcomeOf', problem), highestOf(tasks, problem)])
  return { planned, highest }
}

async function withNodeLost(tasks: Tasks, { problem, replayed }: Prepared): Promise<CapacityAnswer['nodeLost']> {
  const { nodes = 1, growth } = problem.plan
  if (nodes === 1) return undefined
  const source = (!problem.server && growth === 'faster' && replayed) || problem
  const fewer = changed(source, { nodes: nodes - 1 })
  const [planned, highest] = await Promise.all([tasks.run('rangedOutcomeOf', fewer), highestOf(tasks, fewer)])
  return { planned, highest }
}

/** The answers that only a learned server has. */
async function onServer(tasks: Tasks, problem: Problem): Promise<Partial<CapacityAnswer>> {
  const { plan, server } = problem
  const unchanged = plan.endpoint && (await plannedAndHighest(tasks, changed(problem, { endpoint: undefined })))
  if (!plan.workersSupposed) return { unchanged }
  const workers = server?.learned.bound?.plausibleWorkers ?? []
  const [assured, ...ifWorkers] = await Promise.all([
    tasks.run('assuredTraffic', changed(problem, currentTraffic)),
    ...workers.map((servers) => plannedAndHighest(tasks, changed(problem, { servers, workersSupposed: false }))),
  ])
  // A log that could not have shown a limit vouches for no more traffic than it carried.
  const atLeast = assured !== null && server && !wouldShowLimit(server.learned) ? Math.min(1, assured) : assured
  return { unchanged, ifWorkers, headroom: { estimate: null, range: [atLeast, null] } }
}

async function answer(tasks: Tasks, prepared: Prepared): Promise<CapacityAnswer> {
  const { problem, replayed } = prepared
  const { growth } = problem.plan
  const highestFor = (kind: typeof growth): Promise<CapacityAnswer['speed']> =>
    tasks.run('highestTraffic', { ...changed(problem, { traffic: 1, growth: kind }), withRange: kind === growth })
  const needing = needs(tasks, problem, true)
  const [faster, added, needed, replay, plots, nodeLost, model, { poisson, byServers }, extras] = await Promise.all([
    highestFor('faster'),
    isClosed(problem) ? { value: null, reason: 'A closed load test grows by its users alone.' } : highestFor('added'),
    needing,
    replayed &&
      needing.then(({ servers }) =>
        tasks.run('replayCheck', { ...replayed, modelWorkers: isFound(servers) ? servers.servers : undefined }),
      ),
    whatIf(tasks, prepared, true),
    withNodeLost(tasks, prepared),
    tasks.run('outcomesByServers', changed(problem, { servers: 1 })),
    underPoisson(tasks, problem),
    onServer(tasks, problem),
  ])
  const highest = { faster, added }
  const result = { ...plots, byServers: { model, poisson: byServers }, highest, ...needed, poisson, replay, nodeLost }
  if (!problem.server) {
    const lead = growth === 'faster' ? (replay?.highest ?? faster) : added
    return { ...checkedByReplay(result), headroom: headroomOf(lead) }
  }
  // On the default path the answer is a replay itself.
  const own = !problem.server.modelled.includes('faster') && problem.server.log && !isClosed(problem)
  const check = replay ?? (own ? await tasks.run('replayCheck', changed(problem, currentTraffic)) : null)
  return { ...result, replay: check, headroom: headroomOf(highest[growth]), ...extras }
}

export const whatIfStudy: Study<'what-if'> = {
  title: 'Draw the capacity plots',
  transient: true,
  async run(context, settings) {
    const prepared = await prepare(context, settings)
    const result = await whatIf(new Tasks(context, prepared.progress), prepared, Boolean(prepared.problem.server))
    return { name: 'What if', settings: prepared.settings, result }
  },
}

export const capacityStudy: Study<'capacity'> = {
  title: 'Plan capacity',
  async run(context, settings) {
    const prepared = await prepare(context, settings)
    const result = await answer(new Tasks(context, prepared.progress), prepared)
    const isInvented = result.assumed?.serviceTime && result.assumed.target && result.plan.target.metric !== 'loss'
    const name = isInvented ? 'Capacity in service times' : `Capacity for ${goalText(result.plan)}`
    return { name, settings: prepared.settings, result }
  },
}
