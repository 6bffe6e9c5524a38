/** Each target's error budget and bad minutes, today and as planned. */
import type { Compliance } from '@shared/compliance'
import { finiteOrNull } from '@shared/finite'
import { sizeOf } from '@shared/server'
import { changesServer, targetsOf, type TargetCheck } from '@shared/studies/capacity/schema'
import { fatesOf, measuredSample } from '../../server/log'
import { complianceOf } from '../../simulation/compliance'
import { selected, statisticFor, statisticOf } from '../../simulation/statistic'
import { serverLogOf } from '../server/learn'
import { plannerFor } from './planners'
import { classNamesOf, type CapacityProblem } from './problem'

/** What was played may be a sample of the log, so its bad minutes are given as a share of the log's own minutes. */
function overMinutes(played: Compliance | null, minutes: number | null = null): Compliance | null {
  if (!played?.minutes || played.badMinutes === null) return played
  const total = minutes ?? Math.round(played.minutes)
  return { ...played, minutes: total, badMinutes: Math.round((played.badMinutes / played.minutes) * total) }
}

/** The plan with today's traffic and, where the server was learned, none of the changes to it. */
function asToday(problem: CapacityProblem): CapacityProblem {
  const { plan } = problem
  const { server, workersSupposed } = plan
  const unchanged = server && {
    servers: server.limit.kind === 'unknown' ? plan.servers : sizeOf(server.limit),
    ...{ nodes: server.nodes, balancer: undefined, room: null, endpoint: undefined, workersSupposed },
  }
  return { ...problem, plan: { ...plan, traffic: 1, growth: 'faster', speed: 1, ...unchanged } }
}

/** One for each of the plan's targets; null for a target on rejections. */
export function targetChecks(problem: CapacityProblem): (TargetCheck | null)[] {
  const { plan, server } = problem
  const log = server?.log && serverLogOf(server.log)
  const sample = log && measuredSample(log, fatesOf(log))
  const [planned, today] = [problem, asToday(problem)].map((each) => plannerFor(each, { asLogged: true }))
  return targetsOf(plan).map((target, i) => {
    if (target.metric === 'loss') return null
    const statistic = selected(statisticFor(target, server && classNamesOf(server)))
    const logged = sample && (sample.waits || !target.wait) ? complianceOf([sample], statistic, target.limit) : null
    const now = logged ?? overMinutes(today.compliance(today.setup(), target))
    const isAsLogged = logged && plan.traffic === 1 && !changesServer(plan)
    return {
      measured: logged !== null,
      value:
        logged && sample
          ? finiteOrNull(statisticOf([sample], statistic))
          : (today.outcome(today.setup()).values?.[i] ?? null),
      today: now,
      planned: isAsLogged ? logged : overMinutes(planned.compliance(planned.setup(), target), now?.minutes),
    }
  })
}
