/** The tables of "Why is it slow?". */
import type { Table } from '../../presentation'
import { formatCount } from '../../units'
import { atStudyLoad, intervalText } from '../wording'
import { causeKeys, causes } from './causes'
import type { WhyAnswer } from './schema'

export const splitTable = ({ loads }: WhyAnswer): Table => ({
  title: 'The parts of the mean latency',
  columns: [
    { label: 'Utilisation', unit: 'percent' },
    ...[...causeKeys.map((name) => causes[name].name), 'Replay'].map((label) => ({ label, unit: 'seconds' as const })),
  ],
  rows: loads.map(({ load, parts, replay }) => [load, ...causeKeys.map((name) => parts[name]), replay]),
})

export function termsTable(answer: WhyAnswer): Table {
  const [own, { longRun, trend }] = [atStudyLoad(answer).variability, answer]
  const terms = {
    arrival: 'Arrivals',
    service: 'Service',
    cross: 'Cross',
    total: 'Arrivals + service − 2 × cross',
  }
  return {
    title: 'The variability terms',
    caption:
      trend === 'settled'
        ? 'The last two columns estimate the long-run limits.'
        : 'The terms have not settled, so the last two columns are no limits.',
    columns: [
      { label: 'Term' },
      { label: 'One request', unit: 'number' },
      ...[own, longRun].flatMap(({ batchSize }): Table['columns'] => [
        { label: `Batches of ${formatCount(batchSize)}`, unit: 'number' },
        { label: '95% interval' },
      ]),
    ],
    rows: (Object.keys(terms) as (keyof typeof terms)[]).map((term) => [
      terms[term],
      answer.byBatchSize[0][term].value,
      ...[own, longRun].flatMap((at) => [at[term].value, intervalText(at[term])]),
    ]),
  }
}

export const formulaTable = ({ loads }: WhyAnswer): Table => ({
  title: 'Mean latency by formula',
  caption:
    'The batch size is chosen without looking at replay. The last two columns take the size that comes closest to replay: a diagnostic, not a prediction.',
  columns: [
    { label: 'Utilisation', unit: 'percent' },
    ...['Replay', 'Kingman', 'Heavy traffic', 'Of which waiting'].map((label) => ({ label, unit: 'seconds' as const })),
    { label: '95% interval' },
    { label: 'Batch size', unit: 'count' },
    { label: 'Best in hindsight', unit: 'seconds' },
    { label: 'At batch size', unit: 'count' },
  ],
  rows: loads.map((at) => [
    at.load,
    at.replay,
    at.kingman,
    at.heavyTraffic.value,
    at.heavyTrafficWait,
    intervalText(at.heavyTraffic, 'seconds'),
    at.variability.batchSize,
    at.hindsight.response,
    at.hindsight.batchSize,
  ]),
})
