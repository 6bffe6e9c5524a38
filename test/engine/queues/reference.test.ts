import { describe, it } from 'vitest'
import { solveScenario } from '@main/engine/queues/solve'
import { scenarioSchema } from '@shared/scenario'
import reference from '../../fixtures/reference/queues.json'
import { expectClose } from '../../support/expect'

describe('the reference queues with one worker and no queue limit', () => {
  const cases = reference.cases.filter(({ scenario }) => !('servers' in scenario))
  it.each(cases)('$name', ({ scenario, expected }) => {
    expectClose(
      solveScenario(scenarioSchema.parse(scenario)),
      expected,
      reference.tolerance.relative,
      reference.tolerance.absolute,
    )
  })
})
