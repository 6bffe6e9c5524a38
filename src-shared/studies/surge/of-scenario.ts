/** The surge that a Scenario describes. */
import { Refusal } from '../../refusal'
import type { Scenario } from '../../scenario'
import { maxChanges, type Change, type SurgeSettings } from './schema'

function changesOf({ schedule }: Scenario): Change[] {
  return schedule.flatMap(({ from, factor = 1, rate }, i): Change[] => {
    const period = { from, duration: i + 1 < schedule.length ? schedule[i + 1].from - from : null }
    if (rate !== undefined) return [{ kind: 'rate', ...period, rate }]
    return factor === 1 ? [] : [{ kind: 'times', ...period, factor }]
  })
}

export function surgeOfScenario(scenario: Scenario): Partial<SurgeSettings> {
  const { arrival, service, servers, capacity, feedback, initial, at, discipline, sources, simulation } = scenario
  const changes = changesOf(scenario)
  if (discipline !== 'fcfs')
    throw new Refusal('A surge is served first come, first served; take "discipline" out of the scenario.')
  if (sources.length > 0 || changes.length > maxChanges)
    throw new Refusal(
      `A surge takes up to ${maxChanges} steps of a scenario's "schedule", and no "sources"; give the added traffic as changes (--change).`,
    )
  return {
    traffic: { kind: 'scenario', arrival, service, phase: initial.settled ? undefined : initial.phase },
    changes,
    workers: servers,
    backlog: capacity === null ? null : capacity - servers,
    returns: feedback,
    start: initial.settled ? 'settled' : 'empty',
    startBacklog: (!initial.settled && initial.queueLength) || undefined,
    horizon: Math.max(0, ...at.times) || undefined,
    seed: simulation.seed,
  }
}
