/** What a solver is, and how it builds a Result. */
import type { OnProgress } from '@shared/progress'
import type { Method, Result, Scenario } from '@shared/scenario'

export interface Solver {
  method: Method
  /** Whether this solver can solve the queue, whatever method the scenario names. Must be quick. */
  accepts(scenario: Scenario): boolean
  solve(scenario: Scenario, report: OnProgress): Result
}

const nullFields = {
  utilization: null,
  meanQueueLength: null,
  meanResponse: null,
  meanWait: null,
  lossProbability: null,
  caudal: null,
  caudalConstant: null,
  queueTail: null,
  responseTail: null,
  waitTail: null,
  responseQuantiles: null,
  waitQuantiles: null,
  transient: null,
}

/** Completes a Result. A quantity that the solver leaves out is null, with the solver's own reason or a general one. */
export function resultOf(found: Partial<Result> & Pick<Result, 'solver' | 'approximate'>): Result {
  const result = { ...nullFields, warnings: [], ...found, reasons: { ...found.reasons } }
  for (const [field, value] of Object.entries(result)) {
    if (value !== null) continue
    result.reasons[field] ??=
      field === 'transient'
        ? 'No times were listed under "at.times".'
        : `This solver (${found.solver}) does not give it.`
  }
  return result
}
