/** Scaling policies as they are typed: "4/15s" for pods, and "100%/15s" for a share of the replicas. */
import { readQuantity, writeQuantity } from '../../parse/quantity'
import type { Reading } from '../../parse/reading'
import type { ScalingPolicy } from './schema'

export const policiesText = (policies: ScalingPolicy[]): string =>
  policies
    .map(({ type, value, period }) => `${value}${type === 'percent' ? '%' : ''}/${writeQuantity('time', period)}`)
    .join(', ')

export function readPolicies(text: string): Reading<ScalingPolicy[]> {
  const policies: ScalingPolicy[] = []
  for (const part of text.split(/[,;]/)) {
    const match = /^\s*([1-9]\d*)\s*(%|pods?|nodes?)?\s*(?:\/|per|every)(.+)$/i.exec(part)
    if (!match) return { problem: 'Give pods or a percentage, and a period, such as 4/15s or 100%/1min.' }
    const period = readQuantity('time', match[3], { min: 1, max: 1800 })
    if ('problem' in period) return period
    policies.push({ type: match[2] === '%' ? 'percent' : 'pods', value: Number(match[1]), period: period.value })
  }
  return { value: policies, understood: policiesText(policies) }
}
