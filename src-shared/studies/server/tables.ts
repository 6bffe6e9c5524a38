import { endpointLabel, type EndpointNames } from '../../endpoint-names'
import type { LatencyCheck, LearnedServer, Ranged, StudiedServer } from '../../learned-server'
import type { Cell, Table } from '../../presentation'
import { sizeOf } from '../../server'
import { formatCount, formatNumber, formatPercent, type Unit } from '../../units'
import { capitalized } from '../../wording'
import type { ServerAnswer } from './schema'
import { unitNameOf } from './wording'

const kindLabels = { pool: 'a pool of workers', cores: 'shared cores', stage: 'a stage', unknown: 'unknown' }

export function serverTable({ learned, closed, known }: ServerAnswer): Table {
  const { server, sizeRange, utilization, utilizationRange, maxRate, maxRateRange, measured } = learned
  const { limit, nodes, balancer } = server
  const ends = (range: [number, number] | null, format: (value: number) => string): string =>
    range && format(range[0]) !== format(range[1]) ? `${format(range[0])} to ${format(range[1])}` : ''
  const source = (given: unknown): string => (given === undefined ? 'learned' : 'given')
  const row = (label: string, value: number | null, unit: Unit, from: string, range = ''): Cell[][] =>
    value === null ? [] : [[label, { value, unit }, range, from]]
  const size = limit.kind === 'unknown' ? null : sizeOf(limit)
  const sizeLabel = `${capitalized(unitNameOf(limit))}s${nodes > 1 ? ' of each node' : ''}`
  return {
    title: 'The server',
    columns: [{ label: 'Quantity' }, { label: 'Value' }, { label: 'Range' }, { label: 'Source' }],
    rows: [
      ['Limit', kindLabels[limit.kind], '', source(known.kind)],
      ...row(sizeLabel, size, 'count', source(known.size), ends(sizeRange, formatCount)),
      ...row('Nodes', nodes, 'count', known.nodes ? 'given' : learned.best.shared ? 'learned' : 'as logged'),
      ...(nodes > 1 ? [['Balancer', balancer, '', source(known.balancer)]] : []),
      ...row('Throughput', measured.rate, 'rate', 'measured'),
      ...row('Utilisation', utilization, 'percent', 'learned', ends(utilizationRange, formatPercent)),
      ...row('Saturates at', maxRate, 'rate', 'learned', ends(maxRateRange, formatNumber)),
      ...(closed
        ? [
            ...row('Users', closed.users, 'count', closed.source === 'given' ? 'given' : 'measured'),
            ...row('Think time', closed.thinkTime, 'seconds', 'learned'),
            ...row('Users at the knee', closed.kneeUsers, 'count', 'learned', ends(closed.kneeUsersRange, formatCount)),
          ]
        : []),
    ],
  }
}

export function supposedTable({ supposed, closed }: ServerAnswer): Table {
  const latency = ({ estimate }: Ranged): Cell => estimate ?? 'saturated'
  const doubled = ['Mean at twice the traffic', 'p99 at twice the traffic']
  return {
    title: 'If it is a pool of workers',
    caption: 'The worker counts are assumed, not learned. Each request is taken to hold a worker for all of its time.',
    columns: [
      { label: 'Workers of each node', unit: 'count' },
      { label: 'Utilisation', unit: 'percent' },
      { label: 'Saturates at', unit: 'rate' },
      ...(closed ? [] : doubled.map((label) => ({ label, unit: 'seconds' }) as const)),
    ],
    rows: supposed.map(({ workers, utilization, maxRate, doubled }) => [
      workers,
      utilization,
      maxRate,
      ...(doubled ? [latency(doubled.meanResponse), latency(doubled.p99)] : []),
    ]),
  }
}

export function endpointTable({ endpoints, meanWork: overall, bound }: LearnedServer, names?: EndpointNames): Table {
  const split = [
    { label: 'Work', unit: 'seconds' },
    { label: 'Outside', unit: 'seconds' },
  ] as const
  return {
    title: 'Endpoints',
    caption: bound
      ? undefined
      : 'Latency is measured. Work is the time at the limit without waiting, and outside is the rest of the request; both are learned.',
    columns: [
      { label: 'Endpoint' },
      { label: 'Requests', unit: 'percent' },
      { label: 'Mean latency', unit: 'seconds' },
      ...(bound ? [] : split),
      { label: bound ? 'Share of time' : 'Share of work', unit: 'percent' },
    ],
    rows: endpoints
      .toSorted((a, b) => b.share * b.meanWork - a.share * a.meanWork)
      .map(({ endpoint, share, meanResponse, meanWork, meanOutside }) => [
        endpointLabel(endpoint, names),
        share,
        meanResponse,
        ...(bound ? [] : [meanWork, meanOutside]),
        (share * meanWork) / overall,
      ]),
  }
}

/** Without a limit, a replay gives back the logged durations by definition, so it is no check. */
export function checksTable({ replay, holdout, closed, bound }: StudiedServer): Table {
  const rows = (part: string, { measured, modelled }: LatencyCheck): Cell[][] =>
    (['meanResponse', 'p99'] as const).map((key) => [
      `${part}, ${key === 'p99' ? key : 'mean'}`,
      measured[key],
      modelled[key],
      measured[key] > 0 ? modelled[key] / measured[key] - 1 : null,
    ])
  return {
    title: 'Checked against the log',
    caption: holdout
      ? 'The held-out part is the last 30% of the log, predicted from its arrivals and endpoints alone, with work learned from the rest. It is the stricter check.'
      : 'No part was held out, as the log is too short, too coarsely timed, or a closed load test.',
    columns: [
      { label: 'Latency' },
      { label: 'Measured', unit: 'seconds' },
      { label: 'Modelled', unit: 'seconds' },
      { label: 'Error', unit: 'signed-percent' },
    ],
    rows: [
      ...(bound ? [] : rows(closed ? 'With the same users' : 'Replayed', replay)),
      ...(holdout ? rows('Held out', holdout) : []),
    ],
  }
}
