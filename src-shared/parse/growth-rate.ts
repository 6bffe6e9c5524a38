/** A rate of growth as people state it, such as "5%/month". */
import { z } from 'zod'
import { plainNumber } from './numeral'
import { readQuantity } from './quantity'
import { normalized, type Reading } from './reading'

export const daysIn = { day: 1, week: 7, month: 365.25 / 12, quarter: 365.25 / 4, year: 365.25 } as const
const periods = ['day', 'week', 'month', 'quarter', 'year'] as const

/** A fall to a hundredth, and a rise to a hundred times. */
const minChange = -0.99
const maxChange = 99

/** Traffic is multiplied by 1 + `change` in each period. */
export const growthRateSchema = z.object({ change: z.number().min(minChange).max(maxChange), per: z.enum(periods) })
export type GrowthRate = z.output<typeof growthRateSchema>

/** The growth of the log of the traffic in a day. */
export const slopeOf = ({ change, per }: GrowthRate): number => Math.log1p(change) / daysIn[per]

export const writeGrowthRate = ({ change, per }: GrowthRate): string => `${plainNumber(100 * change)}%/${per}`

const periodNames: Record<GrowthRate['per'], RegExp> = {
  day: /^(d|day|daily)$/i,
  week: /^(w|wk|week|weekly)$/i,
  month: /^(m|mo|month|monthly)$/i,
  quarter: /^(q|quarter|quarterly)$/i,
  year: /^(y|yr|year|yearly|annually)$/i,
}

/** Reads "5%/month", "-2% a week" or "2x per year". */
export function readGrowthRate(typed: string): Reading<GrowthRate> {
  const text = normalized(typed)
  const [, amount = '', name = ''] = /^(.*?[%x×]) ?(?:\/ ?|(?:per|a|each|every) )?([a-z]+)$/i.exec(text) ?? []
  const per = periods.find((period) => periodNames[period].test(name))
  const isShare = amount.endsWith('%')
  const size = readQuantity(isShare ? 'share' : 'multiple', amount)
  if (!per || 'problem' in size)
    return { problem: `"${text}" is not a rate of growth; write it with its period, like 5%/month or 2x/year.` }
  const value = { change: isShare ? size.value : size.value - 1, per }
  if (value.change < minChange || value.change > maxChange)
    return { problem: `${writeGrowthRate(value)} is out of range; give from -99% to 100x in a period.` }
  return { value, understood: writeGrowthRate(value), doubtful: size.doubtful }
}
