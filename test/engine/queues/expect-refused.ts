import { expect } from 'vitest'
import { solveScenario } from '@main/engine/queues/solve'
import { parseJsonOrRefuse, Refusal } from '@shared/refusal'
import { scenarioSchema } from '@shared/scenario'

/** Expects solving the scenario to throw a one-sentence Refusal that matches `pattern`. */
export function expectRefused(scenario, pattern) {
  let thrown
  try {
    solveScenario(parseJsonOrRefuse(scenarioSchema, scenario, 'The scenario'))
  } catch (error) {
    thrown = error
  }
  expect(thrown).toBeInstanceOf(Refusal)
  expect(thrown.message).toMatch(pattern)
  // A cause, then a remedy.
  expect(thrown.message).toMatch(/^[A-Z][^\n]+; [^\n]+\.$/)
  expect(thrown.message).not.toMatch(/NaN|undefined/)
}
