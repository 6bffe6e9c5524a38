/**
 * The steady state of a station with feedback. The count of requests is the same whether one that is fed back rejoins
 * the queue or stays in service, so all its visits can be merged into one phase-type service time (Takács 1963).
 */
import { isHeavy } from '@shared/distributions'
import type { Scenario } from '@shared/scenario'
import { add, asColumn, asRow, multiply } from '../../linalg/matrix'
import { times } from '../../linalg/vector'
import { fromPh, surrogateWarnings, toPh } from '../../models/convert'
import { phOf } from '../../models/ph'
import type { Solver } from '../solver'

function withoutFeedback(scenario: Scenario): Scenario {
  const { alpha, S, exits } = toPh(scenario.service)
  const again = multiply(asColumn(times(exits, scenario.feedback)), asRow(alpha))
  const service = fromPh(phOf(alpha, add(S, again), times(exits, 1 - scenario.feedback)))
  return { ...scenario, service, feedback: 0, at: { ...scenario.at, responseTimes: [], waits: [] } }
}

const reason = 'A request that is fed back waits again behind others, and only the mean of its total time is solved.'
const unknown = { responseTail: null, waitTail: null, responseQuantiles: null, waitQuantiles: null }

/**
 * Extends a solver that takes no feedback. The means carry over by Little's law; the distributions of the wait and
 * latency do not.
 */
export const withFeedback = (plain: Solver): Solver => ({
  method: plain.method,
  accepts: (scenario) =>
    scenario.feedback > 0 &&
    scenario.discipline === 'fcfs' &&
    !isHeavy(scenario.service) &&
    plain.accepts(withoutFeedback(scenario)),
  solve(scenario, report) {
    const { simulation, ...result } = plain.solve(withoutFeedback(scenario), report)
    const surrogateNotes = surrogateWarnings(scenario.service)
    return {
      ...result,
      ...unknown,
      solver: `${result.solver}, with feedback`,
      approximate: result.approximate || surrogateNotes.length > 0,
      warnings: [...result.warnings, ...surrogateNotes],
      reasons: { ...result.reasons, ...Object.fromEntries(Object.keys(unknown).map((field) => [field, reason])) },
    }
  },
})
