/** The tables of "Why is it slow?". */
import type { Table } from '../../presentation'
import { formatCount } from '../../units'
import { timeScaleOf } from '../time-scale'
import { atStudyLoad, intervalText } from '../wording'
import { causeKeys, causesOf } from './causes'
import type { WhyAnswer } from './schema'

export function splitTable(answer: WhyAnswer): Table {
  const { unit, label } = timeScaleOf(answer.workload)
  const causes = causesOf(answer)
  return {
    title: label('The parts of the mean latency'),
    columns: [
      { label: 'Utilisation', unit: 'percent' },
      ...[...causeKeys.map((name) => causes[name].name), 'Total'].map((label) => ({ label, unit })),
    ],
    rows: answer.loads.map(({ load, parts, replay }) => [load, ...causeKeys.map((name) => parts[name]), replay]),
  }
}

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

export function formulaTable({ loads, workload }: WhyAnswer): Table {
  const { unit, label } = timeScaleOf(workload)
  return {
    title: label('Mean latency by formula'),
    caption:
      'The batch size is chosen without looking at replay. The last two columns take the size that comes closest to replay: a diagnostic, not a prediction.',
    columns: [
      { label: 'Utilisation', unit: 'percent' },
      ...['Replay', 'Kingman', 'Heavy traffic', 'Of which waiting'].map((label) => ({ label, unit })),
      { label: '95% interval' },
      { label: 'Batch size', unit: 'count' },
      { label: 'Best in hindsight', unit },
      { label: 'At batch size', unit: 'count' },
    ],
    rows: loads.map((at) => [
      at.load,
      at.replay,
      at.kingman,
      at.heavyTraffic.value,
      at.heavyTrafficWait,
      intervalText(at.heavyTraffic, unit),
      at.variability.batchSize,
      at.hindsight.response,
      at.hindsight.batchSize,
    ]),
  }
}
