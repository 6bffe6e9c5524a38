/** The tables of a capacity answer. */
import type { Cell, Table } from '../../presentation'
import { quantileName } from '../../target'
import { formatNumber } from '../../units'
import { growthNames } from './charts'
import { isFound, levelOf, type CapacityAnswer, type SearchResult, type SolvedSetup } from './schema'

export function answersTable({ highest, poisson, replay, plan }: CapacityAnswer): Table {
  const { faster, added } = highest
  const cell = (
    result: SearchResult | null,
    field: 'load' | 'rate' | 'traffic' | 'speed' | 'servers' | 'room',
  ): number | null => (isFound(result) ? result[field] : null)
  const row = (name: string, result: SearchResult): Cell[] => [
    name,
    cell(result, 'load'),
    cell(result, 'rate'),
    cell(result, 'traffic'),
  ]
  const traffic = replay?.highestLoad
    ? (replay.highestLoad * plan.servers * (plan.nodes ?? 1) * plan.speed) / (plan.rate * plan.meanService)
    : null
  return {
    title: 'Max traffic that meets the target',
    columns: [
      { label: 'Growth' },
      { label: 'Utilisation', unit: 'percent' },
      // With a queue limit, some of the traffic is rejected.
      { label: plan.room === null ? 'Throughput' : 'Offered traffic', unit: 'rate' },
      { label: "Times today's", unit: 'number' },
    ],
    rows: [
      ...(replay && traffic ? [['Replay of the log, faster', replay.highestLoad, traffic * plan.rate, traffic]] : []),
      row(growthNames.faster, faster),
      row(growthNames.added, added),
      row('Poisson assumption', poisson.highest),
    ],
  }
}

export function setupsTable(result: CapacityAnswer): Table {
  const { plan, replay, servers, room, poisson } = result
  const { planned = result.planned, speed = result.speed } = replay ?? {}
  const workers = replay?.atModelWorkers && !result.refuted?.servers ? replay.atModelWorkers : servers
  const claimed = (claim: SearchResult | null, field: 'speed' | 'servers' | 'room'): Cell =>
    isFound(claim) ? { value: claim[field], unit: field === 'speed' ? 'number' : 'count' } : null
  const limited = plan.room !== null || room !== null
  const row = (name: string, outcome: SolvedSetup, claim: Cell): Cell[] => [
    name,
    outcome.servers,
    outcome.speed,
    ...(limited ? [outcome.room ?? 'unlimited'] : []),
    outcome.load,
    outcome.meanResponse,
    outcome.quantile,
    ...(limited ? [outcome.loss] : []),
    claim,
  ]
  return {
    title: `What it takes at ${formatNumber(planned.rate)} requests a second`,
    caption:
      'Each row after the first changes one thing until the target is just met. The last column is that thing under Poisson arrivals.',
    columns: [
      { label: 'Setup' },
      { label: 'Workers', unit: 'count' },
      { label: 'Speed', unit: 'number' },
      ...(limited ? [{ label: 'Queue limit', unit: 'count' } as const] : []),
      { label: 'Utilisation', unit: 'percent' },
      { label: 'Mean latency', unit: 'seconds' },
      { label: quantileName(levelOf(plan)), unit: 'seconds' },
      ...(limited ? [{ label: 'Rejected', unit: 'probability' } as const] : []),
      { label: 'If Poisson', unit: 'number' },
    ],
    rows: [
      row('As planned', planned, null),
      ...('load' in workers ? [row('Min workers', workers, claimed(poisson.servers, 'servers'))] : []),
      ...(isFound(speed) ? [row('Min speed', speed, claimed(poisson.speed, 'speed'))] : []),
      ...(isFound(room) ? [row('Min queue limit', room, claimed(poisson.room, 'room'))] : []),
    ],
  }
}
