/** The capacity study, and the quicker what-if study that redraws only its plots as the form changes. */
import { checkedByReplay } from '@shared/studies/capacity/checked'
import {
  headroomOf,
  isFound,
  isRare,
  targetsOf,
  type CapacityAnswer,
  type Needs,
  type SearchResult,
  type SolvedSetup,
  type ReplayCheck,
} from '@shared/studies/capacity/schema'
import { wouldShowLimit } from '@shared/studies/server/wording'
import { goalText } from '@shared/studies/capacity/wording'
import { asPoisson } from '../../engine/studies/capacity/problem'
import type { Study } from '../study'
import type { StudyContext } from '../study-context'
import { checksOf, plotsOf, poissonCurve } from './capacity-plots'
import { sourceFor } from './capacity-source'
import { changed, currentTraffic, isClosed, Tasks, type Prepared, type Problem } from './capacity-tasks'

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

async function poissonSearches(
  tasks: Tasks,
  open: Problem,
): Promise<[highest: SearchResult, needed: Needs, byServers: SolvedSetup[]]> {
  return Promise.all([
    tasks.run('highestTraffic', { ...changed(open, currentTraffic), withRange: false }),
    needs(tasks, open, false),
    tasks.run('outcomesByServers', changed(open, { servers: 1 })),
  ])
}

/**
 * The searches again with Poisson arrivals, which for a closed load test come at the rate that its planned users send.
 * What their max traffic would really give comes from replay, if the log can show it.
 */
async function underPoisson(
  tasks: Tasks,
  prepared: Prepared,
): Promise<{ poisson: CapacityAnswer['poisson']; byServers: CapacityAnswer['byServers']['poisson'] }> {
  const { problem, replayed } = prepared
  const real = (!problem.server && canShow(prepared) && replayed) || problem
  const closedRate = isClosed(problem) && (await tasks.run('outcomeOf', problem)).rate
  const open = asPoisson(closedRate ? changed(problem, { traffic: closedRate / problem.plan.rate }) : problem)
  const [highest, needed, byServers] = await poissonSearches(tasks, open)
  const there = isFound(highest) && !closedRate && changed(real, { ...currentTraffic, traffic: highest.traffic })
  return { poisson: { highest, actual: there ? await tasks.run('outcomeOf', there) : null, ...needed }, byServers }
}

/** Replay knows no traffic model, so its answers get their Scenarios from the problem that has one. */
async function withScenario(tasks: Tasks, problem: Problem, found: SearchResult): Promise<SearchResult> {
  if (problem.server || !isFound(found)) return found
  return { ...found, scenario: await tasks.run('scenarioOf', { ...problem, setup: found }) }
}

/** Replay's answers, and replay of the workers that the model asks for. */
async function checkByReplay(
  tasks: Tasks,
  { problem, replayed }: Prepared,
  needing: Promise<Needs>,
): Promise<ReplayCheck | null> {
  if (!replayed) return null
  const [{ ...check }, { servers }] = await Promise.all([tasks.run('replayCheck', replayed), needing])
  for (const search of ['highest', 'servers', 'speed', 'room'] as const) {
    const found = check[search]
    if (found) check[search] = await withScenario(tasks, problem, found)
  }
  if (!check.planned || !isFound(servers)) return check
  const atModelWorkers = await tasks.run('outcomeOf', changed(replayed, { growth: 'faster', servers: servers.servers }))
  return { ...check, atModelWorkers }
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
  return { planned, highest: source === problem ? highest : await withScenario(tasks, problem, highest) }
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
  const { problem } = prepared
  const { growth } = problem.plan
  const highestFor = (kind: typeof growth): Promise<CapacityAnswer['speed']> =>
    tasks.run('highestTraffic', { ...changed(problem, { traffic: 1, growth: kind }), withRange: kind === growth })
  const needing = needs(tasks, problem, true)
  const [faster, added, needed, replay, plots, nodeLost, model, { poisson, byServers }, extras] = await Promise.all([
    highestFor('faster'),
    isClosed(problem) ? { value: null, reason: 'A closed load test grows by its users alone.' } : highestFor('added'),
    needing,
    checkByReplay(tasks, prepared, needing),
    plotsOf(tasks, prepared, 'full'),
    withNodeLost(tasks, prepared),
    tasks.run('outcomesByServers', changed(problem, { servers: 1 })),
    underPoisson(tasks, prepared),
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

/** Of fewer requests than this, too few are left when a curve takes most of them away. */
const minReplayed = 200

/** Whether the log has enough requests to show every target. */
function canShow({ problem, workload }: Prepared): boolean {
  const requests = workload?.requests ?? 0
  return requests >= minReplayed && !targetsOf(problem.plan).some((target) => isRare(target, requests))
}

/** All that needs no traffic model. Replay's answer is shown at once, and the full answer finds the rest ready. */
async function beforeModel(context: StudyContext, tasks: Tasks, fromLog: Prepared): Promise<void> {
  const { problem, settings } = fromLog
  if (canShow(fromLog)) {
    const [replay, plots] = await Promise.all([tasks.run('replayCheck', problem), plotsOf(tasks, fromLog, 'sketch')])
    context.showPartial('what-if', settings, { name: 'Capacity, by replay', result: { ...plots, replay } })
  }
  // The full answer waits for these, and reports their failure.
  void Promise.allSettled([
    poissonSearches(tasks, asPoisson(problem)),
    poissonCurve(tasks, problem, 'full'),
    problem.plan.growth === 'faster' && checksOf(tasks, fromLog),
  ])
}

export const whatIfStudy: Study<'what-if'> = {
  title: 'Draw the capacity plots',
  transient: true,
  async run(context, settings) {
    const { fromLog, isModelChosen, complete } = await sourceFor(context, settings)
    const prepared = fromLog && !isModelChosen && canShow(fromLog) ? fromLog : await complete({ anyWorkers: true })
    const tasks = new Tasks(context)
    tasks.countFrom(prepared.progress)
    return { name: 'What if', settings: prepared.settings, result: await plotsOf(tasks, prepared, 'sketch') }
  },
}

export const capacityStudy: Study<'capacity'> = {
  title: 'Plan capacity',
  async run(context, settings) {
    const tasks = new Tasks(context)
    const { fromLog, complete } = await sourceFor(context, settings)
    const prepared = await complete(fromLog ? { meanwhile: () => beforeModel(context, tasks, fromLog) } : {})
    tasks.countFrom(prepared.progress)
    // On a learned server the planned point is a replay, and the searches take longer. Its tasks are queued first.
    const { server } = prepared.problem
    const first = server && !server.modelled.includes('faster') ? plotsOf(tasks, prepared, 'sketch') : null
    const [result] = await Promise.all([
      answer(tasks, prepared),
      first?.then((plots) => context.showPartial('what-if', prepared.settings, { name: 'Capacity', result: plots })),
    ])
    const isInvented = result.assumed?.serviceTime && result.assumed.target && result.plan.target.metric !== 'loss'
    const name = isInvented ? 'Capacity in service times' : `Capacity for ${goalText(result.plan)}`
    return { name, settings: prepared.settings, result }
  },
}
