/** A comparison's tables. */
import type { EndpointNames } from '../../endpoint-names'
import type { Cell, Table } from '../../presentation'
import { targetText } from '../../target'
import type { Unit } from '../../units'
import { capitalized } from '../../wording'
import { intervalText, isClear, pointsText } from './changes'
import { multipleText, nameOf } from './findings'
import { changeLabels } from './gates'
import type { ChangeKey, DiffAnswer, DiffSide, EndpointChange } from './schema'

const relative = (ratio?: number | null): Cell => ({
  value: typeof ratio === 'number' ? ratio - 1 : null,
  unit: 'signed-percent',
})

export function changeTable(answer: DiffAnswer): Table {
  const { before, after, change, intervals, errors, target } = answer
  const values = (unit: Unit, of: (side: DiffSide) => number | null | undefined): Cell[] =>
    [before, after].map((side) => ({ value: of(side) ?? null, unit }))
  const row = (key: ChangeKey, cells: Cell[]): Cell[][] =>
    change[key] === null && cells.every((cell) => typeof cell !== 'object' || !cell?.value)
      ? []
      : [[capitalized(changeLabels[key]), ...cells, relative(change[key]), intervalText(intervals[key])]]
  const plainRow = (label: string, applies: unknown, cells: Cell[]): Cell[][] =>
    applies ? [[label, ...cells, '', '']] : []
  const times = (['meanResponse', 'p50', 'p95', 'p99', 'meanWork'] as const).flatMap((key) =>
    row(
      key,
      values('seconds', (side) => side[key]),
    ),
  )
  const errorCells = errors
    ? [pointsText(errors.difference), errors.interval.map(pointsText).join(' to ').replace(' points', '')]
    : []
  return {
    title: 'Before and after',
    columns: [
      { label: 'Quantity' },
      ...['Before', 'After', 'Change', '95% interval'].map((label) => ({ label, unit: 'number' as const })),
    ],
    rows: [
      ...plainRow(
        'Requests',
        true,
        values('count', ({ requests }) => requests),
      ),
      ...plainRow(
        'Users',
        before.users ?? after.users,
        values('count', ({ users }) => users),
      ),
      ...row(
        'rate',
        values('rate', ({ rate }) => rate),
      ),
      ...(errors ? [['Errors', ...values('percent', ({ errorShare }) => errorShare), ...errorCells]] : []),
      ...times,
      ...row('sameMixWork', ['', '']),
      ...row('mix', ['', '']),
      ...row(
        'maxRate',
        values('rate', ({ maxRate }) => maxRate?.estimate),
      ),
      ...plainRow(
        'Utilisation',
        before.utilization ?? after.utilization,
        values('percent', ({ utilization }) => utilization),
      ),
      ...plainRow(
        `Headroom for ${target && targetText(target)}`,
        before.targetHeadroom ?? after.targetHeadroom,
        [before, after].map(({ targetHeadroom }) => targetHeadroom && multipleText(targetHeadroom)),
      ),
    ],
  }
}

function verdictOf({ before, after, work, workChanged }: EndpointChange): string {
  if (!before || !after) return before ? 'gone' : 'new'
  if (!work?.interval) return 'too few'
  return !workChanged ? 'within noise' : isClear(work) ? 'changed' : 'small'
}

export function endpointTables({ endpoints, change, errors }: DiffAnswer, names?: EndpointNames): Table[] {
  if (endpoints.length === 0) return []
  const pair = (label: string, unit: Unit): Table['columns'] =>
    ['before', 'after'].map((side) => ({ label: `${label} ${side}`, unit }))
  const cellsOf = (
    key: 'share' | 'meanWork' | 'meanResponse' | 'errorShare',
    { before, after }: EndpointChange,
  ): Cell[] => [before, after].map((side) => (side ? side[key] : key === 'share' ? 0 : null))
  const work: Table = {
    title: "Each endpoint's own work",
    caption: '"Changed" marks a change of 5% or more that is too large to be chance, even among this many endpoints.',
    columns: [
      { label: 'Endpoint' },
      ...pair('Work', 'seconds'),
      { label: 'Change', unit: 'signed-percent' },
      { label: '95% interval', unit: 'number' },
      { label: 'Verdict' },
    ],
    rows: endpoints.map((each) => [
      nameOf(each, names),
      ...cellsOf('meanWork', each),
      each.work && each.work.ratio - 1,
      intervalText(each.work?.interval ?? null),
      verdictOf(each),
    ]),
  }
  const hasLatency = change.meanResponse !== null
  const measured: Table = {
    title: 'Each endpoint as measured',
    columns: [
      { label: 'Endpoint' },
      ...pair('Share', 'percent'),
      ...(hasLatency ? pair('Mean latency', 'seconds') : []),
      ...(errors ? pair('Errors', 'percent') : []),
    ],
    rows: endpoints.map((each) => [
      nameOf(each, names),
      ...cellsOf('share', each),
      ...(hasLatency ? cellsOf('meanResponse', each) : []),
      ...(errors ? cellsOf('errorShare', each) : []),
    ]),
  }
  return change.meanWork === null ? [measured] : [work, measured]
}
