/** An analysis' curves continued towards saturation, where replay itself is uncertain. */
import type { Table } from '../../presentation'
import { formatValue } from '../../units'
import { timeScaleOf } from '../time-scale'
import type { Analysis, ReplayCurves } from './schema'

/** The analysis with every curve continued through `nearSaturation`, for drawing. A model may stop short. */
export function continued(analysis: Analysis): Analysis {
  const { nearSaturation: beyond, loads, meanService, replay, models } = analysis
  if (!beyond) return analysis
  const curves = { ...replay }
  for (const key of Object.keys(replay) as (keyof ReplayCurves)[])
    curves[key] = replay[key]?.concat(beyond.replay[key]) ?? []
  return {
    ...analysis,
    loads: [...loads, ...beyond.loads],
    meanService: [...meanService, ...beyond.meanService],
    replay: curves,
    models: models.map((model) => {
      const { meanResponse = [], p99 = [] } = beyond.models.find(({ name }) => name === model.name) ?? {}
      return { ...model, meanResponse: [...model.meanResponse, ...meanResponse], p99: [...model.p99, ...p99] }
    }),
  }
}

/** The table starts at this utilisation. */
const firstLoad = 0.8

export function nearSaturationTables(analysis: Analysis): Table[] {
  const { loads, meanService, replay, models, workload, simulated, nearSaturation } = continued(analysis)
  const { meanResponse, meanLow, meanHigh } = replay
  if (!nearSaturation || !meanLow || !meanHigh) return []
  const { label, unit, value } = timeScaleOf(workload)
  const at = (curve: number[], i: number): number | null => (i < curve.length ? value(curve[i], meanService[i]) : null)
  const shown = loads.flatMap((load, i) => (load < firstLoad ? [] : [i]))
  const intervalAt = (i: number): string =>
    [meanLow, meanHigh].map((curve) => formatValue(at(curve, i), unit)).join(' to ')
  return [
    {
      title: label('Mean latency near saturation'),
      caption: `The interval is replay's own noise, from the eighths of the window. It is too narrow where the queue does not empty within an eighth; replay then depends on the log's length, and a model does not.${simulated ? " A simulated model's figures are noisy too." : ''}`,
      // A row for each model, since a column for each would not fit the window or the page.
      columns: [{ label: 'Utilisation' }, ...shown.map((i) => ({ label: formatValue(loads[i], 'percent'), unit }))],
      rows: [
        ['Replay', ...shown.map((i) => at(meanResponse, i))],
        ['95% interval', ...shown.map(intervalAt)],
        ...models.map((model) => [model.name, ...shown.map((i) => at(model.meanResponse, i))]),
      ],
    },
  ]
}
