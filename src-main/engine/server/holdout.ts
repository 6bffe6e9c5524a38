/** Checks a learned server against a part of the log that it was not learned from. */
import type { Alternative, LearnedServer } from '@shared/learned-server'
import { range } from '../linalg/vector'
import { Random } from '../simulation/random'
import { simulate } from '../simulation/simulate'
import { fittedAlternative, poolAlternative, unlimitedAlternative } from './alternatives'
import { baselineOf } from './baseline'
import { describeEndpoints, drawRequests } from './endpoints'
import { fitContextOf, scanOf, type FitContext } from './fit-context'
import { subsetOf } from './log'
import type { ModelChoice } from './model-choice'
import { reconciled } from './reconcile'
import { recover } from './recover'
import { compare } from './replay'
import { loggedNodesFor } from './surrogates'

const trainingShare = 0.7
const replicates = 4

/** The choice's kind of server, with its numbers learned again from another log. */
function relearned(context: FitContext, { fit, alternatives: [best] }: ModelChoice): Alternative {
  if (best.usesLoggedWaits) return best
  if (!fit) return unlimitedAlternative(context.layout)
  const scan = fit.split === 'constant-outside' && scanOf(context)
  if (scan) return poolAlternative(context, scan.best)
  const refit = context.fitter.fit({ ...fit, share: undefined }, fit, { replicates: 3, rounds: 4 })
  const { utilization } = reconciled(context, refit, 2)
  return { ...fittedAlternative(context, refit, {}, utilization), slowPeriods: best.slowPeriods }
}

export function holdoutCheck(context: FitContext, choice: ModelChoice): LearnedServer['holdout'] {
  const {
    baseline: { served },
    seed,
  } = context
  const { length } = served.arrivals
  const cut = Math.round(trainingShare * length)
  const first = baselineOf(subsetOf(served, range(0, cut)))
  const best = relearned(fitContextOf(first, context), choice)
  const endpoints = describeEndpoints(first.served, recover(first, best))
  const rest = subsetOf(served, range(cut, length))
  const played = new Float64Array(replicates * (length - cut))
  for (let replicate = 0; replicate < replicates; replicate++) {
    const drawn = drawRequests({ endpoints, best }, length - cut, new Random(seed, 70 + replicate), rest.endpoints)
    const requests = { ...drawn, arrivals: rest.arrivals, nodes: loggedNodesFor(best.server, rest) }
    played.set(simulate(best.server, requests).latencies, replicate * (length - cut))
  }
  return { ...compare(rest.durations, played), requests: length - cut }
}
