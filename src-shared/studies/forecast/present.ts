/** A forecast: the date or the reason why there is none, then the peak hour, the growth and the headroom. */
import type { Item } from '..'
import type { EndpointNames } from '../../endpoint-names'
import type { KeyFigure, Presentation } from '../../presentation'
import { formatNumber, formatValue } from '../../units'
import { capitalized, sentences } from '../../wording'
import { isServiceNote } from '../../workload'
import { unitNameIn } from '../capacity/wording'
import { basisOn } from '../figures'
import { rangeText } from '../server/wording'
import { cycleCharts, monthTables, outlookChart } from './charts'
import { headlineOf, reasonsBehind, warningsOf } from './findings'
import type { ForecastAnswer } from './schema'
import { growthRangeText, isPeakAssumed, monthlyChange, peakName } from './wording'

function figuresOf(answer: ForecastAnswer, isGrowthGiven: boolean): KeyFigure[] {
  const { typicalPeak, growthPerWeek, growthRange, headroom, workload, check, verdict } = answer
  const error = check && formatValue(check.peakRate.forecast / check.peakRate.measured - 1, 'signed-percent')
  const unchecked = isPeakAssumed(answer) ? "the log's mean" : 'too short a log to check'
  const figures: (KeyFigure | false)[] = [
    verdict !== 'needs-hours' && {
      label: capitalized(peakName(answer)),
      value: { value: typicalPeak.rate, unit: 'rate' },
      detail: check ? `${error} in a ${check.days}-day check` : unchecked,
      basis: isPeakAssumed(answer) ? 'assumed' : 'learned',
    },
    growthPerWeek !== null && {
      label: 'Growth a month',
      value: { value: monthlyChange(growthPerWeek), unit: 'signed-percent' },
      detail: isGrowthGiven || !growthRange ? 'as given' : growthRangeText(growthRange),
      basis: isGrowthGiven ? 'assumed' : 'learned',
    },
    headroom.estimate !== null && {
      label: 'Headroom over that peak',
      value: `${formatNumber(headroom.estimate)}×`,
      detail: rangeText(headroom.range, 'number'),
      basis: basisOn(workload),
    },
  ]
  return figures.filter((figure) => figure !== false)
}

export function presentForecast({ result, settings }: Item<'forecast'>, names?: EndpointNames): Presentation {
  const { workload, plan, months } = result
  const isGrowthGiven = settings.growthRate !== undefined
  const adds = plan && months.some(({ workers }) => (workers ?? 0) > plan.servers)
  return {
    findings: [headlineOf(result, names), ...reasonsBehind(result, isGrowthGiven)],
    figures: figuresOf(result, isGrowthGiven),
    warnings: warningsOf(result),
    charts: [outlookChart(result), ...cycleCharts(result)],
    tables: monthTables(result),
    notes: sentences(
      !!plan &&
        `The log's recent peak hours are replayed faster ${workload.server ? 'through the learned server' : 'with the stated service times'}. The range allows for the growth, today's level, the server, and new users who burst at other moments than today's.`,
      !!plan && 'The work of a request and the mix of requests are taken to stay as they are.',
      adds &&
        `The log cannot vouch for more ${unitNameIn(plan)}s or nodes than it had: they may meet another limit first, such as the processor or a database.`,
      ...workload.notes.filter((note) => plan || !isServiceNote(note)),
    ),
  }
}
